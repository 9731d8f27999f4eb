"""LGL, as igraph writes it: `# node`, and below it a line for each neighbour and its weight."""

from collections.abc import Iterable, Iterator

from nested_resetting.errors import InputError
from nested_resetting.reading.links import UNWEIGHTED, Links
from nested_resetting.reading.lists import Neighbours
from nested_resetting.reading.numbers import is_number, number
from nested_resetting.reading.options import Options
from nested_resetting.reading.text import TextFile, numbered_lines

NAME = "LGL"


def recognises(file: TextFile) -> bool:
    """An edge list with comments of one word has the same shape, so the content must decide."""
    rows = [words for _, words in _rows([file.top_lines])]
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
    options.refuse_weight(file.name, NAME)
    neighbours, node, is_weighted = Neighbours(file.name), "", False
    for line, (first, *rest) in _rows(file.pieces()):
        where = f"{file.name}, row {line}"
        if len(rest) > 1 or (first == "#" and not rest):
            raise InputError(f"{where}: a line of LGL has '# node', or a neighbour and its weight")
        if first == "#":
            neighbours.add(line, node := rest[0], [])
            continue
        try:
            weight = number(rest[0], ".") if rest and options.weight else 1.0
        except InputError as error:
            raise InputError(f"{where}: the rate {error}") from None
        is_weighted |= bool(rest and options.weight)
        neighbours.add(line, node, [first], weight)
    notes = [
        "The number after each name was taken for a rate; if each row is an edge "
        "between two nodes, give columns (1, 2)."
    ]
    if is_weighted:
        return neighbours.links(NAME, "with its weights as the rates", notes)
    return neighbours.links(NAME, UNWEIGHTED, [])


def _rows(pieces: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    return (
        (count, line.split(maxsplit=2)) for count, line in numbered_lines(pieces) if line.strip()
    )
