"""JSON with a list of nodes and a list of links, as D3 and NetworkX write it."""

import json
import re
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.reading.formats.graph_files import (
    parsed,
    within_limit,
)
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

NAME = "node-link JSON"


def recognises(name: str, top: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[\[{])', top))


def links_in(name: str, text: str, options: Options) -> Links:
    return parsed(name, NAME, _graph, text, options)


def _graph(text: str, notes: list[str]) -> Any:
    """Unless the file says that it is undirected, the user is asked what an edge means."""
    import networkx

    data = json.loads(text)
    links = data.get("links", data.get("edges")) if isinstance(data, dict) else None
    if not (isinstance(links, list) and isinstance(data.get("nodes"), list)):
        raise InputError("this JSON has no lists 'nodes' and 'links'; save its edges as CSV")
    within_limit(len(links))
    ends = [_hashable(link[end]) for link in links for end in ("source", "target")]
    ids = _ids(data["nodes"], set(ends), notes)
    graph = networkx.MultiGraph() if data.get("directed") is False else networkx.MultiDiGraph()
    for key, node in zip(ids, data["nodes"], strict=True):
        names = {word: node[word] for word in ("name", "label") if word in node}
        graph.add_node(key, **(names or {"name": _hashable(node.get("id", key))}))
    for a, b, link in zip(ends[::2], ends[1::2], links, strict=True):
        rest = {word: value for word, value in link.items() if word not in ("source", "target")}
        graph.add_edges_from([(a, b, rest)])
    return graph


def _ids(nodes: list[Any], ends: set[Any], notes: list[str]) -> list[Any]:
    """What links call each node: its id, its name, or else its place in the list."""
    places = list(range(len(nodes)))
    for word in ("id", "name"):
        ids = [_hashable(node.get(word)) for node in nodes]
        if ends <= set(ids) and len(set(ids)) == len(ids):
            if ids != places and ends <= set(places):
                notes.append(f"Links were taken to give a node's {word}, and not its place.")
            return ids
    if not ends <= set(places):
        raise InputError("its links name nodes that are not in its list, or are in it twice")
    return places


def _hashable(value: Any) -> Any:
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
