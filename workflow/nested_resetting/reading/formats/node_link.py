"""JSON with a list of nodes and a list of links, as D3, vis.js and NetworkX write it."""

import json
import re
from typing import Any

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.columns import ENDS, OWN
from nested_resetting.reading.files import TextFile
from nested_resetting.reading.formats.graph_files import (
    Malformed,
    graph_of,
    parsed,
    within_limits,
)
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

NAME = "node-link JSON"
_MOST = {"{": (3_000_000, "objects"), "[": (5_000_000, "lists"), ",": (15_000_000, "values")}


def recognises(file: TextFile) -> bool:
    return bool(re.match(r'\s*+(\{\s*+["}]|\[\s*+[\[{])', file.top))


def links_in(file: TextFile, options: Options) -> Links:
    return parsed(file, NAME, _graph, options)


def _graph(text: str, notes: list[str]) -> Any:
    """Unless the file says that it is undirected, the user is asked what an edge means."""
    for mark, (most, what) in _MOST.items():
        if text.count(mark) > most:
            raise InputError(f"the limit for JSON is {most:,} {what}; save it as an edge list")
    data = json.loads(text)
    links = data.get("links", data.get("edges")) if isinstance(data, dict) else None
    if not (isinstance(links, list) and isinstance(data.get("nodes"), list)):
        raise InputError("this JSON has no lists 'nodes' and 'links'; save its edges as CSV")
    within_limits(len(data["nodes"]), len(links))
    nodes = [node if isinstance(node, dict) else {"id": node} for node in data["nodes"]]
    edges = list(map(_edge, links))
    ids = _ids(nodes, {end for edge in edges for end in edge[:2]}, notes)
    names = [
        {word: node[word] for word in ("name", "label") if word in node}
        or {"name": _hashable(node.get("id", key))}
        for key, node in zip(ids, nodes, strict=True)
    ]
    return graph_of(zip(ids, names, strict=True), edges, {data.get("directed") is not False})


def _edge(link: Any) -> tuple[Any, Any, dict[str, Any]]:
    for a, b in ENDS:
        if isinstance(link, dict) and a in link and b in link and (a, b) != OWN:
            return _hashable(link.pop(a)), _hashable(link.pop(b)), link
    raise Malformed(f"a link needs 'source' and 'target', or 'from' and 'to', got {shown(link)}")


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
    if isinstance(value, dict):  # D3 puts the node itself in place of its id
        return _hashable(value.get("id", value.get("name")))
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
