"""Pajek's networks, and its projects that hold one."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.files import MAX_LINE, TextFile
from nested_resetting.reading.formats.graph_files import (
    IN_TIME,
    Malformed,
    graph_of,
    parsed,
    within_limits,
)
from nested_resetting.reading.graphs import UNDIRECTED
from nested_resetting.reading.links import Links
from nested_resetting.reading.numbers import decimal_mark, is_zero, number
from nested_resetting.reading.options import Options

NAME = "Pajek"
_MAX_SECTIONS = 100_000
_ABOUT_VERTICES = ("partition", "vector", "permutation", "cluster", "hierarchy")
_RELATION = re.compile(r"(?m)^[ \t]*+(\d++):")  # its number may stand before an edge

Section = tuple[str, list[str], str]  # its keyword, the words after that, and its lines
Edge = tuple[str, str, str]  # the ends, and the weight as it is written, if it is


def recognises(file: TextFile) -> bool:
    return bool(re.search(r"(?im)^[^\S\n]*+\*vertices\s", file.top))


def links_in(file: TextFile, options: Options) -> Links:
    return parsed(file, NAME, _graph, options)


def _graph(text: str, notes: list[str]) -> Any:
    within_limits(edges=text.count("\n") // 2)
    (_, counts, listed), *sections = _network_in(text)
    if not (counts and all(map(str.isdecimal, counts[:2]))):
        raise Malformed(f"*Vertices must be followed by their number, got {shown(counts)}")
    size, first_kind = int(counts[0]), int(counts[1]) if counts[1:] else 0
    relations = {words[0][1:] for _, words, _ in sections if words and words[0].startswith(":")}
    relations.update(found[1] for *_, body in sections for found in _RELATION.finditer(body))
    sections = [(kind, words, _RELATION.sub("", body)) for kind, words, body in sections]
    _check_size(size, sections)
    nodes: dict[str, dict[str, str]] = {str(k): {} for k in range(1, size + 1)}
    for vertex, *label in _rows(listed):
        if vertex not in nodes:
            raise Malformed(f"{shown(vertex)} is listed, but is none of its {size:,} vertices")
        nodes[vertex]["label"] = "".join(label[:1]).strip('"')
    edges = []
    for kind, _, body in sections:
        found = list(
            _in_matrix(body, size, first_kind) if kind == "matrix" else _in_rows(kind, body)
        )
        both_ways = kind.startswith("edges") or (kind == "matrix" and first_kind)
        mark = decimal_mark([weight for *_, weight in found], " ")
        for a, b, weight in found:
            if a not in nodes or b not in nodes:
                raise InputError(
                    f"each line under *{kind} must begin with two of its {size:,} vertices"
                )
            data: dict[str, Any] = {UNDIRECTED: True} if both_ways else {}
            if weight:
                data["weight"] = _weight(weight, mark, a, b)
            edges.append((a, b, data))
    if len(relations) > 1:
        notes.append("Its edges are of several relations, which were all taken.")
    if any(re.search(r"[ \t]\[", body) for *_, body in sections):
        notes.append(IN_TIME)
    return graph_of(nodes.items(), edges, {True}, has_unit_weights=True)


def _network_in(text: str) -> list[Section]:
    """The sections of the one network in the text: first its vertices, and then its edges."""
    text = re.sub(r"(?m)^[ \t]*+%.*$", "", text)
    parts = re.split(r"(?m)^[ \t]*+\*(\w+)(.*)$", text, maxsplit=_MAX_SECTIONS + 1)[1:]
    if len(parts) > 3 * _MAX_SECTIONS:
        raise InputError(f"the limit is {_MAX_SECTIONS:,} sections; save it as an edge list")
    sections: list[Section] = []
    in_network = True
    for word, rest, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if (kind := word.casefold()) in ("network", *_ABOUT_VERTICES):
            in_network = kind == "network"
        elif in_network:
            if kind not in ("vertices", "arcs", "edges", "arcslist", "edgeslist", "matrix"):
                raise InputError(
                    f"the section {shown('*' + word)} is not known; save the network alone"
                )
            sections.append((kind, rest.split(maxsplit=2), body))
    networks = [kind for kind, _, _ in sections].count("vertices")
    if networks != 1 or sections[0][0] != "vertices":
        raise InputError(f"it holds {networks} networks; save one alone, as a .net file")
    return sections


def _check_size(size: int, sections: list[Section]) -> None:
    """Edges are counted before any is built, since one line of a list or a matrix holds many."""
    within_limits(nodes=size)
    edges = 0
    for kind, _, body in sections:
        for line in _lines(body):
            if kind == "matrix":
                edges += sum(n for cell, n in Counter(line.split()).items() if not is_zero(cell))
            else:
                edges += len(line.split()) - 1 if kind.endswith("list") else 1
            within_limits(edges=edges)


def _lines(body: str) -> Iterator[str]:
    for line in re.finditer(r"\S.*", body):
        if line.end() - line.start() > MAX_LINE:
            raise InputError(f"the limit for a row is {MAX_LINE:,} characters")
        yield line[0]


def _rows(body: str) -> Iterator[list[str]]:
    return (re.findall(r'"[^"]*"|\S+', line) for line in _lines(body))


def _in_rows(kind: str, body: str) -> Iterator[Edge]:
    """After the ends may come a weight, and then words for how the edge is drawn."""
    for first, *others in _rows(body):
        if kind.endswith("list"):
            yield from ((first, other, "") for other in others)
        else:
            second, third, *_ = [*others[:2], "", ""]
            is_drawing = re.fullmatch(r"[a-zA-Z]{1,4}\d?", third) and others[2:]
            yield first, second, "" if is_drawing or third.startswith("[") else third


def _in_matrix(body: str, size: int, first_kind: int) -> Iterator[Edge]:
    """The edges in a matrix. If there are two kinds of vertex, the rows are of the first kind."""
    height, width = first_kind or size, size - first_kind
    if (count := sum(len(line.split()) for line in _lines(body))) != height * width:
        raise InputError(f"its *Matrix must have {height} rows of {width}, got {count:,} numbers")
    for place, cell in enumerate(cell for line in _lines(body) for cell in line.split()):
        if cell != "0" and not is_zero(cell):
            yield str(place // width + 1), str(first_kind + place % width + 1), cell


def _weight(cell: str, mark: str | None, a: str, b: str) -> float:
    try:
        return number(cell, mark)
    except InputError as error:
        raise InputError(f"the weight of the edge from vertex {a} to {b} {error}") from None
