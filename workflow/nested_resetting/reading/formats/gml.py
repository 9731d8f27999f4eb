"""GML, through NetworkX, with what that would misread put right."""

import re
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.reading.formats.graph_files import (
    MIXED,
    parsed,
    within_limit,
)
from nested_resetting.reading.graphs import UNDIRECTED
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

NAME = "GML"
_START = re.compile(r'^(?:\s+|#.*|\w+[ \t]+(?:"[^"]*"|[\w.]+))*+graph\s*\[')
_EXPONENT = re.compile(r'("[^"]*")|(?<![\w.])(\d+)([eE][+-]?\d+)')


def recognises(name: str, top: str) -> bool:
    return bool(_START.match(top))


def links_in(name: str, text: str, options: Options) -> Links:
    return parsed(name, NAME, _graph, text, options)


def _graph(text: str, notes: list[str]) -> Any:
    """NetworkX takes 1e-05 for the number 1, and overlooks an edge's own `directed`."""
    import networkx

    within_limit(len(re.findall(r"\bedge\s*\[", text)))
    text = _EXPONENT.sub(lambda found: found[1] or f"{found[2]}.0{found[3]}", text)
    text = re.sub(r"(?m)^\s*multigraph\s+\d", "", text)
    graph = networkx.parse_gml(_START.sub("graph [ multigraph 1 ", text), label=None)
    directed = {bool(own) for *_, own in graph.edges(data="directed", default=graph.is_directed())}
    if len(directed) > 1:
        raise InputError(MIXED)
    if directed == {True} and not graph.is_directed():
        return networkx.parse_gml(_START.sub("graph [ multigraph 1 directed 1 ", text), label=None)
    if directed == {False}:
        networkx.set_edge_attributes(graph, True, UNDIRECTED)
    return graph
