"""GML: keys with values, where a value may be a list of further keys in square brackets."""

import html
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from nested_resetting.errors import shown
from nested_resetting.reading.formats.graph_files import (
    MAX_EDGES,
    Attributes,
    Malformed,
    graph_of,
    parsed,
    within_limits,
)
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options
from nested_resetting.reading.text import TextFile

NAME = "GML"
_START = re.compile(
    r'(?:\s++|#.*+|Creator[^"\[\n]*+\n(?!\s*+\[)|\w++[ \t]++(?:"[^"]*+"|[\w.]++))*+graph\s*+\['
)
_GAP = r"\s*+(?:#.*+\s*+)*+"
_ITEM = re.compile(rf'{_GAP}(?:\]|([^\s\[\]"]++){_GAP}(\[|"[^"]*+"|[^\s\[\]"]++))')
_WHOLE = re.compile(r"[+-]?[0-9]{1,200}")
_REAL = re.compile(r"[+-]?([0-9]++\.?[0-9]*+|\.[0-9]++)([eE][+-]?[0-9]++)?")


def recognises(file: TextFile) -> bool:
    return bool(_START.match(file.top))


def links_in(file: TextFile, options: Options) -> Links:
    return parsed(file, NAME, _graph, options)


def _graph(text: str, notes: list[str]) -> Any:
    """The graph in the text. An edge's own `directed` overrules that of the graph."""
    within_limits(_count("node", text), _count("edge", text))
    nodes: dict[Any, Attributes] = {}
    edges, usual = [], False
    items = _items(text)
    for key, value in items:
        if value != "[":
            usual = bool(_value(value)) if key == "directed" else usual
            continue
        attributes = _attributes(items)
        if key == "edge":
            edges.append(
                (attributes.pop("source", None), attributes.pop("target", None), attributes)
            )
        elif key == "node":
            if (node := attributes.get("id")) in nodes:
                raise Malformed(f"two nodes have the id {shown(node)}")
            nodes[node] = attributes
    if strangers := [end for edge in edges for end in edge[:2] if end not in nodes]:
        raise Malformed(f"an edge has the end {shown(strangers[0])}, which is the id of no node")
    return graph_of(nodes.items(), edges, {bool(own.get("directed", usual)) for *_, own in edges})


def _count(key: str, text: str) -> int:
    """The number of lists with this key. The count stops just beyond the limit on edges."""
    return sum(1 for _ in islice(re.finditer(rf"{key}(?<!\w{key})\s*+\[", text), MAX_EDGES + 1))


def _items(text: str) -> Iterator[tuple[str, str]]:
    """Keys and values in the graph, as they are written. The end of a list has an empty key."""
    start = _START.match(text)
    place, depth = start.end() if start else 0, 1
    while item := _ITEM.match(text, place):
        key, value = item.groups("]")
        place, depth = item.end(), depth + (value == "[") - (value == "]")
        if not depth:
            if _START.match(text, place):
                raise Malformed("it holds several graphs; save one alone")
            return
        yield "" if value == "]" else key, value
    if not (rest := text[place:].lstrip()):
        raise Malformed("it ends before all its brackets are closed; is it cut short?")
    line = text.count("\n", 0, len(text) - len(rest)) + 1
    raise Malformed(f"expected a key and its value in line {line}, got {shown(rest[:40])}")


def _attributes(items: Iterator[tuple[str, str]]) -> Attributes:
    """The attributes up to the end of a list. Inner lists, such as a drawing, are passed over."""
    values: dict[str, list[Any]] = {}
    depth = 1
    for key, value in items:
        if depth == 1 and key:
            values.setdefault(key, []).append("[...]" if value == "[" else _value(value))
        if not (depth := depth + (value == "[") - (value == "]")):
            break
    return {key: each[0] if len(each) == 1 else tuple(each) for key, each in values.items()}


def _value(written: str) -> Any:
    if written.startswith('"'):
        return re.sub(r"&#?\w{1,32};", lambda entity: html.unescape(entity[0]), written[1:-1])
    if _WHOLE.fullmatch(written):
        return int(written)
    return float(written) if _REAL.fullmatch(written) else written
