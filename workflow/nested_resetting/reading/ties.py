"""A list of all pairs is a network only through the column that says which of them are tied."""

from dataclasses import replace

import numpy as np

from nested_resetting.reading.contents import MOST_CELLS, Column, columns_of, describe
from nested_resetting.reading.numbers import BLANKS, TRUTHS, is_number, is_zero
from nested_resetting.reading.spreadsheet import MOST_COMPARED, Sheet, rows_in
from nested_resetting.validation import Integers

_NAMES = {"tie", "tied", "connected", "linked", "adjacent"}


class TieCheck:
    """Refuses to give every pair the rate 1, if an unused column gives some of them 0.

    A table may be sorted by that column, so its top is not enough. The check takes rows that are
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

    def finish(self, pairs: Integers) -> None:
        """`pairs` has the numbers of the two nodes in every row of the table."""
        sheet, columns = self._sample, columns_of(self._sample)
        if max(self._ends) >= len(columns):
            return
        a, b = (columns[place] for place in self._ends)
        unused = [column for column in columns if column.values and column not in (a, b)]
        ties = sorted(filter(_has_ties, unused), key=lambda column: column.name not in _NAMES)
        if not (ties and (ties[0].name in _NAMES or _are_all_pairs(pairs))):
            return
        ties = [
            x for x in ties if not any(describe(x, y, a, b) or describe(y, x, a, b) for y in unused)
        ]
        if not ties:
            return
        options = [repr(sheet.header[tie.place]) if tie.name else tie.place + 1 for tie in ties]
        rows = zip(a.cells, b.cells, ties[0].cells, strict=True)
        has_gaps = any(x != y and tie in BLANKS for x, y, tie in rows)
        fill = "write 0 in its empty cells and in place of NA or -, and " if has_gaps else ""
        raise sheet.refusal(
            f"it lists pairs of nodes, and {' or '.join(tie.title for tie in ties)} seems to say "
            f"which of them are tied; {fill}give weight {' or '.join(map(str, options))} to leave "
            "out the others, or weight none if every row is an edge"
        )


def _has_ties(column: Column) -> bool:
    """Whether the column could hold rates, of which a good part is zero."""
    values = {cell: TRUTHS.get(cell.casefold(), cell) for cell in column.values}
    if not all(is_number(value) and not value.startswith("-") for value in values.values()):
        return False
    zeros = sum(column.values[cell] for cell, value in values.items() if is_zero(value))
    rows = column.values.total()
    if not zeros and (set(values.values()) == {"1"} or column.name in _NAMES):
        return 5 * rows <= 4 * len(column.cells)  # a blank cell may stand for 0
    is_time = column.is_named_time or (column.never_falls and 2 * zeros < rows)
    return 0 < zeros < rows and (5 * zeros >= rows > 5 or len(values) == 2) and not is_time


def _are_all_pairs(pairs: Integers) -> bool:
    """Whether these are nearly all pairs of nodes, or all pairs within groups such as classes."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    size = int(pairs.max()) + 1
    firsts, seconds = (np.bincount(end, minlength=size) > 0 for end in pairs.T)
    rows, columns = pairs[pairs[:, 0] != pairs[:, 1]].T
    listed = csr_array((np.ones(len(rows), bool), (rows, columns)), shape=(size, size))
    if listed.nnz < 6 or min(firsts.sum(), seconds.sum()) < 2:
        return False
    shared, mutual = (firsts & seconds).sum(), listed.multiply(listed.T).nnz
    possible = firsts.sum() * seconds.sum() - shared - (0 if mutual else shared * (shared - 1) / 2)
    if listed.nnz >= 0.9 * possible:
        return True
    groups = np.bincount(connected_components(listed, directed=False)[1])
    groups = groups[groups > 1]
    within = (groups * (groups - 1)).sum() / (1 if mutual else 2)
    return bool(mutual in (0, listed.nnz) and listed.nnz == within and groups.mean() > 2)
