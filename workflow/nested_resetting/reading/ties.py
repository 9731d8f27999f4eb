"""A list of all pairs is a network only through the column that says which of them are tied."""

from dataclasses import replace

import numpy as np

from nested_resetting.reading.contents import MOST_CELLS, Column, columns_of
from nested_resetting.reading.numbers import BLANKS, TRUTHS, is_number, is_zero
from nested_resetting.reading.spreadsheet import MOST_COMPARED, Sheet, rows_in
from nested_resetting.validation import Integers

_NAMES = {"tie", "tied", "connected", "linked", "adjacent"}


class TieCheck:
    """Finds the unused columns that have zeros, in a table whose rows all get the rate 1.

    A table may be sorted by such a column, so its top is not enough. The check takes rows that are
    evenly spread through all of its `lines`, and the last row of each part.
    """

    def __init__(self, top: Sheet, ends: list[int], lines: int) -> None:
        cells = max(lines, len(top.rows)) * min(len(top.header), MOST_COMPARED)
        self._ends, self._step = ends, 1 + 2 * cells // MOST_CELLS
        self._sample = replace(top, rows=top.rows[: -1 : self._step] + top.rows[-1:])

    def add_text(self, text: str) -> None:
        """Sample a later part. Comments and rows that span several lines are passed over."""
        sample, lines = self._sample, text.rstrip().split("\n")
        taken = [line for line in lines[: -1 : self._step] + lines[-1:] if line.count('"') % 2 == 0]
        rows = rows_in(sample.name, "\n".join(taken), sample.delimiter)
        sample.rows += [row for row in rows if not row.marked and all(map(row.cell, self._ends))]

    def finish(self, pairs: Integers, notes: list[str]) -> None:
        """Refuse the table if such a column is known to hold its ties, and otherwise add a note.

        `pairs` has the numbers of the two nodes in every row of the table.
        """
        sheet, columns = self._sample, columns_of(self._sample)
        if max(self._ends) >= len(columns):
            return
        a, b = (columns[place] for place in self._ends)
        if not (found := [x for x in columns if x not in (a, b) and _has_zeros(x)]):
            return
        ties = [x for x in found if x.name in _NAMES]
        if not ties and (pairs[:, 0] == pairs[:, 1]).any():
            ties = [x for x in found if _is_alike_in_loops(x, a, b)]
        if not (ties and _has_every_pair_once(pairs)):
            notes.append(
                f"A row is an edge even if it has 0 or nothing in {_titles(found)}. If that "
                "column says which pairs are tied, name it in the option weight."
            )
            return
        options = [repr(sheet.header[tie.place]) if tie.name else tie.place + 1 for tie in ties]
        rows = zip(a.cells, b.cells, ties[0].cells, strict=True)
        has_gaps = any(x != y and tie in BLANKS for x, y, tie in rows)
        fill = "write 0 in its empty cells and in place of NA or -, and " if has_gaps else ""
        raise sheet.refusal(
            f"it lists every pair of nodes, and {_titles(ties)} seems to say which of them are "
            f"tied; {fill}give weight {' or '.join(map(str, options))} to leave out the others, "
            "or weight none if every row is an edge"
        )


def _titles(columns: list[Column]) -> str:
    return " or ".join(column.title for column in columns)


def _has_zeros(column: Column) -> bool:
    """Whether the column could hold rates, of which some are zero. A blank cell may stand for 0."""
    values = {TRUTHS.get(cell.casefold(), cell) for cell in column.values}
    if not all(is_number(value) and not value.startswith("-") for value in values):
        return False
    has_gaps = column.values.total() < len(column.cells)
    is_zero_or_gap = any(map(is_zero, values)) or (has_gaps and values == {"1"})
    counts_rows = column.is_unique and column.never_falls
    if column.name in _NAMES:
        return is_zero_or_gap or has_gaps
    return is_zero_or_gap and not (all(map(is_zero, values)) or counts_rows or column.is_named_time)


def _is_alike_in_loops(column: Column, a: Column, b: Column) -> bool:
    """Whether the rows that pair a node with itself agree in this column, as a diagonal does."""
    rows = zip(a.cells, b.cells, column.cells, strict=True)
    return len({cell for x, y, cell in rows if x == y}) < 2


def _has_every_pair_once(pairs: Integers) -> bool:
    """Whether these are all ordered pairs, all unordered ones, or all between two kinds of node."""
    size = int(pairs.max()) + 1
    first, second = pairs[pairs[:, 0] != pairs[:, 1]].T
    firsts, seconds = (np.count_nonzero(np.bincount(end)) for end in (first, second))
    if len(first) == size * (size - 1) // 2 and firsts + seconds > size:
        first, second = np.minimum(first, second), np.maximum(first, second)
    elif len(first) != size * (size - 1) and not (
        firsts + seconds == size and min(firsts, seconds) > 1 and len(first) == firsts * seconds
    ):
        return False
    return len(np.unique(first * size + second)) == len(first)
