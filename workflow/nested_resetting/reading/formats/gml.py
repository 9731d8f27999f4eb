"""GML: keys with values, where a value may be a list of further keys in square brackets."""

import html
import re
from itertools import islice
from typing import Any

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.files import TextFile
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

NAME = "GML"
_START = re.compile(
    r'(?:\s++|#.*+|Creator[^"\[\n]*+\n(?!\s*+\[)|\w++[ \t]++(?:"[^"]*+"|[\w.]++))*+graph\s*+\['
)
_DEEPEST, _MOST_VALUES = 20, 100_000  # of the lists in a graph; of one node or edge
_GAP, _WORD, _TEXT = r"\s*+(?:#.*+\s*+)*+", r'[^\s\[\]"]++', r'"[^"]*+"'
_VALUE = rf"{_WORD}|{_TEXT}"
for _ in range(_DEEPEST):  # With lists in the pattern, what we do not need is passed over quickly.
    _VALUE = rf"{_WORD}|{_TEXT}|\[{_GAP}(?:{_WORD}{_GAP}(?:{_VALUE}){_GAP})*+\]"
_PAIR = re.compile(rf"({_WORD}){_GAP}({_VALUE}){_GAP}")
_KEYS = ("node", "edge", "directed")
_NEEDED = rf"(?:node|edge){_GAP}\[|directed\s"
_UNNEEDED = re.compile(rf"{_GAP}(?:(?!{_NEEDED}){_WORD}{_GAP}(?:{_VALUE}){_GAP})*+")
_WELL_SPELT = re.compile(rf"(?:(?:\]|{_WORD}{_GAP}(?:\[|{_WORD}|{_TEXT})){_GAP})*+")
_BLANK = re.compile(_GAP)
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
    for key, start, end in _entries(text):
        if key == "directed":
            usual = bool(_value(text[start:end]))
            continue
        attributes = _attributes(text, start + 1, end - 1)
        if key == "edge":
            if not {"source", "target"} <= attributes.keys():
                raise Malformed("an edge lacks its source or its target")
            edges.append((attributes.pop("source"), attributes.pop("target"), attributes))
        else:
            if (node := attributes.get("id")) in nodes:
                raise Malformed(f"two nodes have the id {shown(node)}")
            nodes[node] = attributes
    if strangers := [end for edge in edges for end in edge[:2] if end not in nodes]:
        raise Malformed(f"an edge has the end {shown(strangers[0])}, which is the id of no node")
    return graph_of(nodes.items(), edges, {bool(own.get("directed", usual)) for *_, own in edges})


def _count(key: str, text: str) -> int:
    """The number of lists with this key. The count stops just beyond the limit on edges."""
    return sum(1 for _ in islice(re.finditer(rf"{key}(?<!\w{key})\s*+\[", text), MAX_EDGES + 1))


def _entries(text: str) -> list[tuple[str, int, int]]:
    """The graph's nodes, edges and `directed`, each as its key and the span of its value.

    The whole text is checked before any value is read, so that a fault at its end is found soon.
    """
    entries, has_direction = [], False
    place = _after(_UNNEEDED, text, _after(_START, text, 0))
    while not text.startswith("]", place):
        if not (pair := text.startswith(_KEYS, place) and _PAIR.match(text, place)):
            raise _fault(text, place)
        if pair[1] == "directed":
            if has_direction:
                raise Malformed("the graph has the key 'directed' twice")
            has_direction = True
        entries.append((pair[1], *pair.span(2)))
        place = _after(_UNNEEDED, text, pair.end())
    if _START.match(text, place + 1):
        raise Malformed("it holds several graphs; save one alone")
    return entries


def _after(pattern: re.Pattern[str], text: str, place: int) -> int:
    return found.end() if (found := pattern.match(text, place)) else place


def _fault(text: str, place: int) -> Malformed:
    """What is wrong with the entry that begins at this place."""
    if (place := _after(_WELL_SPELT, text, place)) == len(text):
        return Malformed(
            "it ends before all its brackets are closed; is it cut short, or are its lists "
            f"nested more than {_DEEPEST} deep?"
        )
    line, rest = text.count("\n", 0, place) + 1, text[place : place + 40]
    return Malformed(f"expected a key and its value in line {line}, got {shown(rest)}")


def _attributes(text: str, start: int, end: int) -> Attributes:
    """The attributes in this span. Inner lists, such as a drawing, are passed over."""
    values: dict[str, list[Any]] = {}
    for count, pair in enumerate(_PAIR.finditer(text, _after(_BLANK, text, start), end)):
        if count == _MOST_VALUES:
            raise InputError(f"the limit is {_MOST_VALUES:,} values for one node or edge")
        is_list = text[pair.start(2)] == "["
        values.setdefault(pair[1], []).append("[...]" if is_list else _value(pair[2]))
    return {key: each[0] if len(each) == 1 else tuple(each) for key, each in values.items()}


def _value(written: str) -> Any:
    if written.startswith('"'):
        return re.sub(r"&#?\w{1,32};", lambda entity: html.unescape(entity[0]), written[1:-1])
    if _WHOLE.fullmatch(written):
        return int(written)
    return float(written) if _REAL.fullmatch(written) else written
