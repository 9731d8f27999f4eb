"""LGL, as igraph writes it: `# node`, and below it a line for each neighbour and its weight."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.model.edges import Numbering
from nested_resetting.reading.files import TextFile
from nested_resetting.reading.links import UNWEIGHTED, Links, check_size
from nested_resetting.reading.numbers import is_number, number
from nested_resetting.reading.options import Options

NAME = "LGL"
_WEIGHTED = (
    "The number after each name was taken for a rate; if each row is an edge between two nodes, "
    "give columns (1, 2)."
)


def recognises(file: TextFile) -> bool:
    """An edge list with comments of one word has the same shape, so the content must decide."""
    rows = [line.split(maxsplit=2) for line in file.top_lines.split("\n") if line.strip()]
    heads = [words[1] for words in rows if words[0] == "#" and len(words) == 2]
    below = [words for words in rows if words[0] != "#"]
    if not (below and rows[0][0] == "#" and len(heads) + len(below) == len(rows)):
        return False
    neighbours = {words[0] for words in below}
    weights = {word for words in below for word in words[1:]}
    if max(map(len, below)) > 2 or not all(map(is_number, weights)):
        return False
    if file.name.casefold().endswith((".lgl", ".lgl.gz")):
        return True
    if any(mark in name for name in neighbours for mark in ",;|"):
        return False
    if not weights or (weights.isdisjoint(neighbours) and not all(map(str.isdecimal, weights))):
        return True
    is_named = not any(map(is_number, neighbours))
    return len(set(heads)) == len(heads) > 1 and (is_named or not neighbours.isdisjoint(heads))


def links_in(file: TextFile, options: Options) -> Links:
    """Each piece of the file is read at once, since there may be ten million lines."""
    options.refuse_weight(file.name, NAME)
    name, numbers, is_weighted = file.name, Numbering(), False
    ends, weights = np.empty((file.lines, 2), np.int64), np.full(file.lines, np.nan)
    places = np.empty(file.lines, np.int32)
    first_line, count, head = 1, 0, 0
    for piece in file.pieces():
        lines, is_head, names, rates = _columns(name, piece, first_line)
        nodes = _converted(name, numbers.__getitem__, names, lines, np.int64)
        heads = np.append(head, nodes[is_head])  # the first is left over from the last piece
        new = slice(count, count + int(np.count_nonzero(~is_head)))
        check_size(name, new.stop)
        ends[new] = np.column_stack([heads[np.cumsum(is_head)], nodes])[~is_head]
        places[new] = lines[~is_head]
        if options.weight and (given := rates != "").any():
            is_weighted = True
            weights[new][given[~is_head]] = _rates(name, rates[given], lines[given])
        first_line, count, head = first_line + piece.count("\n"), new.stop, heads[-1]
    if is_weighted and len(bare := places[:count][np.isnan(weights[:count])]):
        raise InputError(
            f"{name}, row {bare[0]}: it has no weight, although other rows have; give each edge "
            "one, or give weight none for every rate 1"
        )
    return Links(
        nodes=numbers.of_name,
        ends=ends[:count],
        weights=weights[:count] if is_weighted else np.ones(count),
        undirected=np.zeros(count, bool),
        where=lambda k: f"{name}, row {places[k]}",
        notes=[_WEIGHTED] if is_weighted else [],
        form=NAME,
        roles="with its weights as the rates" if is_weighted else UNWEIGHTED,
    )


def _columns(name: str, text: str, first_line: int) -> tuple[np.ndarray, ...]:
    """For each line with words: its number, whether it has '#', its name, and its weight or ""."""
    sizes = np.fromiter(map(len, map(str.split, text.split("\n"))), np.int64)
    lines, sizes = first_line + np.flatnonzero(sizes), sizes[sizes > 0]
    words, last = np.array(text.split(), object), np.cumsum(sizes) - 1
    first = last + 1 - sizes
    is_head = words[first] == "#"
    if len(faulty := lines[(sizes > 2) | (is_head & (sizes == 1))]):
        raise InputError(
            f"{name}, row {faulty[0]}: a line of LGL has '# node', or a neighbour and its weight"
        )
    rates = np.where(is_head | (sizes == 1), "", words[last])
    return lines, is_head, words[first + is_head], rates


def _rates(name: str, cells: np.ndarray, lines: np.ndarray) -> np.ndarray:
    with suppress(ValueError):
        if np.isfinite(rates := cells.astype(float)).all() and "_" not in "".join(cells):
            return rates
    return _converted(name, cache(lambda cell: number(cell, ".")), cells, lines, float, "the rate ")


def _converted(
    name: str,
    convert: Callable[[str], Any],
    cells: np.ndarray,
    lines: np.ndarray,
    kind: type,
    subject: str = "",
) -> np.ndarray:
    """The converted cells. If one is refused, the message names its line."""
    values: list[Any] = []
    try:
        values.extend(map(convert, cells.tolist()))
    except InputError as error:
        raise InputError(f"{name}, row {lines[len(values)]}: {subject}{error}") from None
    return np.array(values, kind)
