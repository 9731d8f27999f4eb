"""An adjacency matrix as a table, with the nodes' names along its top, down its side, or both."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.reading.columns import ENDS
from nested_resetting.reading.files import TextFile
from nested_resetting.reading.links import Links, check_size
from nested_resetting.reading.matrices import links_of_labelled
from nested_resetting.reading.numbers import (
    BLANKS,
    TRUTHS,
    decimal_mark,
    is_number,
    is_zero,
    number,
)
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import (
    HEADER_WITHIN,
    Row,
    Sheet,
    bare_sheet,
    rows_in,
    sheet_with,
)

NAME = "an adjacency matrix"
_WIDEST_EDGE_LIST = 8  # A square table of numbers that is wider than this is a matrix.


@dataclass(frozen=True)
class Margins:
    """Where a matrix has the names of its nodes."""

    header: bool
    side: bool


def recognises(file: TextFile, options: Options) -> bool:
    if not file.top.strip() or sheet_with(file.name, file.top, *ENDS):
        return False
    return _of_file(file, options)[1] is not None


def links_in(file: TextFile, options: Options) -> Links:
    sheet, margins = _of_file(file, options)
    return links_in_table(sheet, margins or Margins(True, True), _parts(file, sheet), options)


def _of_file(file: TextFile, options: Options) -> tuple[Sheet, Margins | None]:
    """The top of a file is enough, unless its rows are so long that it holds only a few."""
    text = file.top_lines if file.is_short or file.top.count("\n") > 9 else next(file.pieces())
    sheet = bare_sheet(file.name, text)
    names = next((row.cells for row in sheet.rows if not row.marked), [])
    sheet.rows = _without_last_gap(_without_comments(sheet.rows, names))
    return sheet, margins_of(sheet, options, None if len(text) == len(file.text) else file.lines)


def _parts(file: TextFile, top: Sheet) -> Iterator[list[Row]]:
    line, start = 1, top.rows[0].line
    for piece in file.pieces():
        rows = rows_in(file.name, piece, top.delimiter, line)
        yield _without_comments((row for row in rows if row.line >= start), top.rows[0].cells)
        line += piece.count("\n")


def _without_comments(rows: Iterable[Row], names: list[str]) -> list[Row]:
    """A row that begins like a comment stays if it begins with one of the columns' `names`."""
    return [row for row in rows if not row.marked or row.cells[0] in names]


def _without_last_gap(rows: list[Row]) -> list[Row]:
    """A separator at the end of every line makes no column."""
    if all(len(row.cells) > 1 and not row.cells[-1] for row in rows):
        return [row._replace(cells=row.cells[:-1]) for row in rows]
    return rows


def margins_of(sheet: Sheet, options: Options, lines: int | None = None) -> Margins | None:
    """Where the matrix has its names, or None if the table is no matrix.

    If the sheet is only the top of a file, `lines` is the number of lines in the whole file.
    """
    rows = [row.cells for row in sheet.rows]
    if len(rows) < 3 or (width := len(rows[1])) < 2:
        return None
    if width > 2 and _has_names_twice(rows, lines is None):
        return Margins(True, True)
    for header, side in ((True, False), (False, False), (True, True), (False, True)):
        body, size = [cells[side:] for cells in rows[header:]], width - side
        if lines is None:
            is_square = len(body) == size
        else:
            is_square = len(body) < size <= lines - header < 2 * size + HEADER_WITHIN
        names = rows[0][-size:] if header else [cells[0] for cells in rows] if side else []
        if not (is_square and all(names) and len(set(names)) == len(names)):
            continue
        if any(len(row) != size or not all(map(_is_entry, set(row))) for row in body):
            continue
        if _is_like_matrix(body) or (header and _are_nodes(names, options)):
            if header or side:
                return Margins(header, side)
            raise sheet.refusal(
                "this is an adjacency matrix with no names; add a first row and column that name "
                "the nodes, or give it to Network.from_graph as an array (if each row is an edge, "
                "give the option columns)"
            )
    return None


def _has_names_twice(rows: list[list[str]], is_whole: bool) -> bool:
    """Whether the table is a matrix that has names both along its top and down its side.

    Such a matrix need not be square. If other cells spoil it, reading it will name them.
    """
    body, columns = rows[1:], rows[0][1 - len(rows[1]) :]  # R leaves out the corner
    labels = [cells[0] for cells in body]
    if len(rows[0]) > len(columns) and is_number(rows[0][0]):  # an entry, rather than a corner
        return len(columns) > 4 and labels == columns and len(set(labels)) == len(labels)
    cells = {cell for row in body for cell in row[1:]}
    shared = set(labels).intersection(columns)
    if len(shared) >= max(2, len(columns) - 1) and not any(map(is_number, shared)):
        numbers = set(filter(_is_entry, cells)) - BLANKS
        if 2 * sum(c in numbers for row in body for c in row[1:]) > len(body) * len(columns):
            return True
    if len(set(labels)) < len(labels) or not all(map(_is_entry, cells)):
        return False
    if set(labels) == set(columns) or (not is_whole and set(labels) <= set(columns)):
        return True
    if any(map(is_number, labels + columns)):  # as a cross table of numbered nodes has
        return len(columns) > 3 and 2 * len(shared) > len(columns) and _are_sparse(body, 1)
    return not rows[0][0] or cells - BLANKS <= {"0", "1"} or bool(shared)


def _are_nodes(header: list[str], options: Options) -> bool:
    """Whether the user has named a node that stands in a header of words."""
    is_named = not options.listeners().keys().isdisjoint(header)
    return is_named and not any(map(_is_entry, header))


def _is_like_matrix(body: list[list[str]]) -> bool:
    """Whether the rows are a matrix, and not a short edge list that happens to be square."""
    if (size := len(body[0])) < 3:
        return False
    cells = {cell for row in body for cell in row}
    diagonal = {row[k] for k, row in enumerate(body)}
    if size > _WIDEST_EDGE_LIST or all(map(_is_no_edge, diagonal)) or cells <= {"0", "1"}:
        return True
    columns = [list(column) for column in zip(*body, strict=True)]
    if all(any(re.search(r"[.,]0*[1-9]", cell) for cell in column) for column in columns):
        return True  # no column could hold numbered nodes
    return size > 3 and (len(diagonal) == 1 or body == columns or _are_sparse(body, 0))


def _are_sparse(body: list[list[str]], start: int) -> bool:
    """Whether a third of the entries are zero, and so are some where an edge list has its ends."""
    cells = [cell for row in body for cell in row[start:]]
    ends = ([cell for row in body for cell in row[k : k + 1]] for k in (start, start + 1))
    has_zeros = all(any(map(_is_no_edge, column)) for column in ends)
    return has_zeros and 3 * sum(map(_is_no_edge, cells)) > len(cells)


def _is_entry(cell: str) -> bool:
    return cell in BLANKS or is_number(cell) or cell.casefold() in TRUTHS


def _is_no_edge(cell: str) -> bool:
    return cell in BLANKS or is_zero(TRUTHS.get(cell.casefold(), cell))


def links_in_table(
    top: Sheet, margins: Margins, parts: Iterable[list[Row]], options: Options
) -> Links:
    """The links of a matrix whose rows come in `parts`. Its zeros are not kept in memory."""
    from scipy.sparse import csr_array, vstack

    first, size = top.rows[0], len(top.rows[1].cells) - margins.side
    if len(first.cells) < size:
        raise top.fault(first, f"the matrix has {size:,} columns, and each needs a name")
    labels: list[str] = []
    blocks, edges = [], 0
    for rows in parts:
        body = [row for row in rows if row.line != first.line or not margins.header]
        labels += [row.cells[0] for row in body]
        blocks.append(csr_array(_entries(top, body, margins.side, size)))
        edges += blocks[-1].nnz
        check_size(top.name, edges // 2)  # a symmetric matrix has two entries for each
    columns = first.cells[-size:] if margins.header else labels
    if not (margins.header and margins.side) and len(labels) != size:
        raise top.refusal(f"this looks like a matrix, but has {len(labels):,} rows of {size:,}")
    matrix = vstack(blocks, format="csr")
    del blocks
    return links_of_labelled(
        top.name, matrix, labels if margins.side else columns, columns, options
    )


def _entries(sheet: Sheet, body: list[Row], start: int, size: int) -> Any:
    written = {cell for row in body for cell in row.cells[start:]}
    mark = decimal_mark(written, sheet.delimiter)
    known = dict.fromkeys(BLANKS, 0.0)
    entries = []
    for row in body:
        if len(row.cells) < start + size or any(row.cells[start + size :]):
            raise sheet.fault(row, f"expected {'a name and ' * start}{size} numbers")
        cells = row.cells[start : start + size]
        try:
            for cell in sorted(set(cells) - known.keys()):
                known[cell] = number(TRUTHS.get(cell.casefold(), cell), mark)
        except InputError as error:
            raise sheet.fault(row, f"an entry {error}") from None
        entries.append(np.fromiter(map(known.__getitem__, cells), float, size))
    return np.reshape(entries, (len(body), size))
