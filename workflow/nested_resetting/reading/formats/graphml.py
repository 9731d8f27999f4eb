"""GraphML, through NetworkX, with what that would misread put right."""

import io
from typing import Any
from xml.etree import ElementTree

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

NAME = "GraphML"


def recognises(name: str, top: str) -> bool:
    return top.lstrip().startswith("<") and "<graphml" in top


def links_in(name: str, text: str, options: Options) -> Links:
    return parsed(name, NAME, _graph, text, options)


def _graph(text: str, notes: list[str]) -> Any:
    import networkx

    text = plain_xml(text)
    usual = "true" if attribute("edgedefault", graph_tag(text), "") == "directed" else "false"
    directed = {attribute("directed", tag, usual) in ("true", "1") for tag in edge_tags(text)}
    text = with_direction(text, "edgedefault", "directed", directed)
    graph = networkx.read_graphml(io.BytesIO(text.encode()), force_multigraph=True)
    graph.graph["edge_default"] = _edge_defaults(text)
    return with_all_edges(graph, text)


def _edge_defaults(text: str) -> dict[str, str]:
    """A key is for edges also if it says "all", or nothing. NetworkX drops those defaults."""
    return {
        key.get("attr.name", ""): default.text
        for key in ElementTree.fromstring(text).iterfind("{*}key")
        for default in key.iterfind("{*}default")
        if key.get("for", "all") in ("edge", "all") and default.text
    }
