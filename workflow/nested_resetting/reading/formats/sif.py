"""Cytoscape's SIF: each line has a node, the kind of its links, and the nodes that they lead to."""

from collections.abc import Iterable, Iterator

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.columns import ENDS
from nested_resetting.reading.files import TextFile, numbered_lines
from nested_resetting.reading.links import UNWEIGHTED, Links, counted
from nested_resetting.reading.lists import Neighbours
from nested_resetting.reading.numbers import is_number
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import sheet_with

NAME = "SIF"
_USUAL_KINDS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}


def recognises(file: TextFile) -> bool:
    """The second column holds words that are never nodes, while the others share their names."""
    top = file.top
    rows = [cells for _, cells in _rows([file.top_lines], "\t" in top)]
    linked = [cells for cells in rows if len(cells) > 2]
    if not linked or any(len(cells) == 2 for cells in rows) or sheet_with(file.name, top, *ENDS):
        return False
    firsts, kinds = ({cells[place] for cells in linked} for place in (0, 1))
    others = {cell for cells in linked for cell in cells[2:]}
    if file.name.casefold().endswith((".sif", ".sif.gz")):
        return True
    if any(map(is_number, kinds)) or kinds & (firsts | others) or ("\t" not in top and "," in top):
        return False
    if kinds <= _USUAL_KINDS:
        return True
    if not firsts & others or all(map(is_number, others)):
        return False
    if _has_header(linked):
        return len(linked[0]) == 3
    is_table = len({len(cells) for cells in rows}) == 1  # then each column must have nodes
    return not (is_table and any(map(firsts.isdisjoint, list(zip(*rows, strict=True))[2:])))


def _has_header(rows: list[list[str]]) -> bool:
    """Whether no word of the first row occurs again."""
    return len(rows) > 2 and set(rows[0]).isdisjoint(cell for cells in rows[1:] for cell in cells)


def links_in(file: TextFile, options: Options) -> Links:
    options.refuse_weight(file.name, NAME)
    neighbours = Neighbours(file.name)
    kinds: dict[str, None] = {}
    has_tabs = "\t" in file.text
    top = [cells for _, cells in _rows([file.top_lines], has_tabs)]
    rows, notes = _rows(file.pieces(), has_tabs, frozenset(c[1] for c in top if c[2:])), []
    if _has_header(top) and len(top[0]) == 3 and options.listeners().keys().isdisjoint(top[0]):
        notes.append(f"Row {next(rows)[0]} was taken for a header: {shown(top[0])}.")
    for line, cells in rows:
        if len(cells) == 2:
            raise InputError(
                f"{file.name}, row {line}: a line of SIF has one node, or a node, a kind and more "
                "nodes"
            )
        if cells[0][0] in "#%":
            raise InputError(
                f"{file.name}, row {line}: this may be a comment, or a link from "
                f"{shown(cells[0])}; put a space after a comment's sign, or else rename that node"
            )
        kinds.update(dict.fromkeys(cells[1:2]))
        neighbours.add(line, cells[0], cells[2:])
    notes.append(f"Column 2 was taken for {counted(list(kinds), 'kind')} of link, as in SIF.")
    return neighbours.links(NAME, UNWEIGHTED, notes)


def _rows(
    pieces: Iterable[str], has_tabs: bool, kinds: frozenset[str] = frozenset()
) -> Iterator[tuple[int, list[str]]]:
    """The names on each line. If the file has tabs, only tabs separate the names.

    A line that begins like a comment is left out, unless it may be a link, as `#tag pp b` is if
    pp is among the `kinds`.
    """
    for count, line in numbered_lines(pieces):
        cells = list(filter(None, map(str.strip, line.split("\t" if has_tabs else None))))
        if not cells:
            continue
        may_be_link = cells[0].lstrip("#%")[:1].strip() and kinds.intersection(cells[1:2])
        if cells[0][0] not in "#%" or may_be_link:
            yield count, cells
