"""An adjacency matrix as a table, with the nodes' names along its top and down its side."""

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.reading.columns import ENDS
from nested_resetting.reading.links import Links
from nested_resetting.reading.matrices import links_of_labelled
from nested_resetting.reading.numbers import decimal_mark, is_number, number
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import Row, Sheet, bare_sheet, sheet_with

NAME = "an adjacency matrix"
_NO_EDGE = ("", "-", "NA")


def recognises(name: str, top: str) -> bool:
    """Rows that begin with a name and go on in numbers, below names that are not an edge list's."""
    if not top.strip() or sheet_with(name, top, *ENDS):
        return False
    rows = _rows(bare_sheet(name, top))
    whole = len(top) < 100_000
    _refuse_without_names(name, rows if whole else rows[:-1], whole)
    if len(rows) < 3 or len(rows[1].cells) < 3:
        return False
    body = rows[1:] if whole else rows[1:-1]
    labels, columns = [row.cells[0] for row in body], _columns(rows)
    if _is_spoilt_matrix(body, columns):
        return True
    cells = {cell for row in body for cell in row.cells[1:]}.difference(_NO_EDGE)
    if not all(map(is_number, cells)) or len(set(labels)) < len(labels):
        return False
    if set(labels) == set(columns) or (not whole and set(labels) <= set(columns)):
        return True
    named = not any(map(is_number, labels + columns))
    return named and (
        not rows[0].cells[0] or cells <= {"0", "1"} or bool(set(labels) & set(columns))
    )


def links_in(name: str, text: str, options: Options) -> Links:
    sheet = bare_sheet(name, text)
    rows = _rows(sheet)
    columns, body = _columns(rows), rows[1:]
    mark = decimal_mark([cell for row in body for cell in row.cells[1:]], sheet.delimiter)
    values = np.zeros((len(body), len(columns)))
    for row, entries in zip(body, values, strict=True):
        if len(row.cells) != len(columns) + 1:
            raise sheet.fault(row, f"expected a name and {len(columns)} numbers")
        try:
            entries[:] = [
                0 if c in _NO_EDGE or c == "0" else number(c, mark) for c in row.cells[1:]
            ]
        except InputError as error:
            raise sheet.fault(row, f"an entry {error}") from None
    return links_of_labelled(name, values, [row.cells[0] for row in body], columns, options)


def _is_spoilt_matrix(body: list[Row], columns: list[str]) -> bool:
    """It has its names on both sides, and mostly numbers. Reading it will name any other cell."""
    shared = {row.cells[0] for row in body}.intersection(columns)
    numbers = [is_number(cell) for row in body for cell in row.cells[1:]]
    named = len(shared) >= max(2, len(columns) - 1) and not any(map(is_number, shared))
    return named and 2 * sum(numbers) > len(numbers)


def _rows(sheet: Sheet) -> list[Row]:
    """A separator at the end of every line makes no column."""
    rows = [row for row in sheet.rows if not row.marked]
    if all(len(row.cells) > 1 and not row.cells[-1] for row in rows):
        return [row._replace(cells=row.cells[:-1]) for row in rows]
    return rows


def _columns(rows: list[Row]) -> list[str]:
    """R leaves out the corner."""
    return rows[0].cells[1 - len(rows[1].cells) :]


def _refuse_without_names(name: str, rows: list[Row], whole: bool) -> None:
    """A square of numbers with one value along its diagonal."""
    width = len(rows[0].cells) if rows else 0
    square = width == len(rows) > 2 if whole else width > len(rows) > 2
    if square and all(map(is_number, rows[0].cells)):
        diagonal = {row.cell(k) for k, row in enumerate(rows)}
        if len(diagonal) == 1 and (width > 3 or diagonal <= {"0", "0.0"}):
            raise InputError(
                f"{name}: this is an adjacency matrix with no names; add a first row and column "
                "that name the nodes, or give it to Network.from_graph as an array"
            )
