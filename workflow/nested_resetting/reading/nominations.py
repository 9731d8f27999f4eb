"""A table with one row for each node, which names others: `id, friend1, friend2, ...`."""

from collections.abc import Iterable
from itertools import chain

from nested_resetting.reading.links import Links, counted
from nested_resetting.reading.lists import Neighbours
from nested_resetting.reading.numbers import BLANKS, without_point
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import Sheet

_NAME = "a table of nominations"
_NOBODY = BLANKS | {"N/A", "n/a", "#N/A", "NaN", "nan", "None", "none", "NULL", "null", "?"}


def links_of_nominations(
    top: Sheet, later: Iterable[Sheet], places: list[int], options: Options, notes: list[str]
) -> Links:
    """An edge for each nomination, in the table's `top` and in the `later` parts after it."""
    options.refuse_weight(top.name, _NAME)
    (owner, *others), neighbours = places, Neighbours(top.name)
    blanks = _NOBODY.difference(top.text(owner)) | {""}
    spelt = str if any("." in cell for cell in top.text(owner)) else without_point
    owners = set()
    for sheet in chain([top], later):
        owners.update(sheet.text(owner))
        for row in sheet.rows:
            named = [spelt(cell) for cell in map(row.cell, others) if cell not in blanks]
            neighbours.add(row.line, row.cell(owner), named)
    columns = ", ".join(map(top.title, others))
    roles = f"with edges from {top.title(owner)} to {columns}, and every rate 1"
    links = neighbours.links(_NAME, roles, notes)
    if rowless := [name for name in links.nodes if name not in owners]:
        notes.append(f"Named, but with no row of their own: {counted(rowless, 'node')}.")
    return links
