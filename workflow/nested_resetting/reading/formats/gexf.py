"""GEXF, through NetworkX, with what that would misread put right."""

import io
import re
from typing import Any

from nested_resetting.reading.formats.graph_files import (
    attribute,
    edge_tags,
    graph_tag,
    parsed,
    plain_xml,
    with_all_edges,
    with_direction,
)
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

NAME = "GEXF"
_KNOWN_VERSION = "http://www.gexf.net/1.2draft"  # nodes and edges are the same in all


def recognises(name: str, top: str) -> bool:
    return top.lstrip().startswith("<") and "<gexf" in top


def links_in(name: str, text: str, options: Options) -> Links:
    return parsed(name, NAME, _graph, text, options)


def _graph(text: str, notes: list[str]) -> Any:
    """A mutual edge is an undirected one, which NetworkX would count twice."""
    import networkx

    text = plain_xml(text)
    usual = attribute("defaultedgetype", graph_tag(text), "undirected")
    kinds = {attribute("type", tag, usual) for tag in edge_tags(text)}
    if not (usual == "directed" and kinds == {"directed", "mutual"}):  # that it reads rightly
        text = with_direction(text, "defaultedgetype", "type", {k == "directed" for k in kinds})
    if attribute("mode", graph_tag(text), "") == "dynamic":
        notes.append("The graph changes in time; all edges that it ever has were taken.")
    text = re.sub(r"""\sxmlns=["'][^"']*["']""", "", text, count=1)
    text = text.replace("<gexf", f'<gexf xmlns="{_KNOWN_VERSION}"', 1)
    return with_all_edges(networkx.read_gexf(io.BytesIO(text.encode())), text)
