"""Pajek's networks, and its projects that hold one.

NetworkX's reader is not used: it takes a weight that it cannot read for 1, a two-mode matrix for a
square one, and two vertices with one label for the same.
"""

import re
from collections.abc import Iterator
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.model.edges import MAX_NODES
from nested_resetting.reading.formats.graph_files import (
    parsed,
    within_limit,
)
from nested_resetting.reading.graphs import UNDIRECTED
from nested_resetting.reading.links import Links
from nested_resetting.reading.numbers import decimal_mark, number
from nested_resetting.reading.options import Options

NAME = "Pajek"
_ABOUT_VERTICES = ("partition", "vector", "permutation", "cluster", "hierarchy")

Section = tuple[str, list[str], list[list[str]]]  # its keyword, the words after that, and its rows
Edge = tuple[str, str, str]  # the ends, and the weight as it is written, if it is


def recognises(name: str, top: str) -> bool:
    return bool(re.search(r"^\s*\*vertices\s", top, re.IGNORECASE | re.MULTILINE))


def links_in(name: str, text: str, options: Options) -> Links:
    return parsed(name, NAME, _graph, text, options)


def _graph(text: str, notes: list[str]) -> Any:
    import networkx

    within_limit(text.count("\n") // 2)
    (_, counts, listed), *sections = _network_in(text)
    size, first_kind = int(counts[0]), int(counts[1]) if counts[1:] else 0
    if size > MAX_NODES:
        raise InputError(f"the limit is {MAX_NODES:,} nodes, got {size:,}")
    graph = networkx.MultiDiGraph()
    graph.add_nodes_from(map(str, range(1, size + 1)))
    for vertex, *label in listed:
        graph.nodes[vertex]["label"] = "".join(label[:1]).strip('"')
    for kind, _, rows in sections:
        edges = list(
            _in_matrix(rows, size, first_kind) if kind == "matrix" else _in_rows(kind, rows)
        )
        both_ways = kind.startswith("edges") or (kind == "matrix" and first_kind)
        mark = decimal_mark([weight for *_, weight in edges], " ")
        for a, b, weight in edges:
            if a not in graph or b not in graph:
                raise InputError(
                    f"each line under *{kind} must begin with two of its {size:,} vertices"
                )
            data: dict[str, Any] = {UNDIRECTED: True} if both_ways else {}
            if weight:
                data["weight"] = _weight(weight, mark, a, b)
            if kind != "matrix" or data["weight"]:
                graph.add_edge(a, b, **data)
    if len({words[0] for _, words, _ in sections if words and words[0].startswith(":")}) > 1:
        notes.append("Its edges are of several relations, which were all taken.")
    if any(word.startswith("[") for *_, rows in sections for row in rows for word in row):
        notes.append("The graph changes in time; all edges that it ever has were taken.")
    return graph


def _network_in(text: str) -> list[Section]:
    """The section of its vertices, and then those of its edges."""
    parts = re.split(r"(?m)^[ \t]*\*(\w+)(.*)$", re.sub(r"(?m)^[ \t]*%.*$", "", text))[1:]
    sections: list[Section] = []
    in_network = True
    for word, rest, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if (kind := word.casefold()) in ("network", *_ABOUT_VERTICES):
            in_network = kind == "network"
        elif in_network:
            if kind not in ("vertices", "arcs", "edges", "arcslist", "edgeslist", "matrix"):
                raise InputError(f"the section *{word} is not known; save the network alone")
            rows = (re.findall(r'"[^"]*"|\S+', line) for line in body.split("\n"))
            sections.append((kind, rest.split(), list(filter(None, rows))))
    networks = [kind for kind, _, _ in sections].count("vertices")
    if networks != 1 or sections[0][0] != "vertices":
        raise InputError(f"it holds {networks} networks; save one alone, as a .net file")
    return sections


def _in_rows(kind: str, rows: list[list[str]]) -> Iterator[Edge]:
    """After the ends may come a weight, and then words for how the edge is drawn."""
    for first, *others in rows:
        if kind.endswith("list"):
            yield from ((first, other, "") for other in others)
        else:
            second, third, *_ = [*others, "", ""]
            is_drawing = re.fullmatch(r"[a-zA-Z]{1,4}\d?", third) and others[2:]
            yield first, second, "" if is_drawing or third.startswith("[") else third


def _in_matrix(rows: list[list[str]], size: int, first_kind: int) -> Iterator[Edge]:
    """With two kinds of vertex, the rows are those of the first and the columns of the second."""
    height, width = first_kind or size, size - first_kind
    cells = [cell for row in rows for cell in row]
    if len(cells) != height * width:
        raise InputError(
            f"its *Matrix must have {height} rows of {width}, got {len(cells):,} numbers"
        )
    for place, cell in enumerate(cells):
        if cell != "0":
            yield str(place // width + 1), str(first_kind + place % width + 1), cell


def _weight(cell: str, mark: str | None, a: str, b: str) -> float:
    try:
        return number(cell, mark)
    except InputError as error:
        raise InputError(f"the weight of the edge from vertex {a} to {b} {error}") from None
