"""A table with one row for each node, which names others: `id, friend1, friend2, ...`."""

from collections.abc import Iterable
from itertools import chain

from nested_resetting.reading.contents import Column, columns_of
from nested_resetting.reading.links import Links, counted
from nested_resetting.reading.lists import Neighbours
from nested_resetting.reading.numbers import BLANKS, without_point
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import Sheet

_NAME = "a table of nominations"


def nomination_places(sheet: Sheet) -> list[int]:
    """The column of those who name, and then the numbered columns of those whom they name.

    There are none if the table could be an edge list, as `id, node1, node2` could. If some who
    are named have no row, they may be codes for a missing answer, so the user is asked.
    """
    columns = columns_of(sheet)
    groups: dict[str, list[Column]] = {}
    for column in columns:
        if column.stem:
            groups.setdefault(column.stem, []).append(column)
    for group in groups.values():
        named = {name for column in group for name in column.values}
        is_ragged = any(BLANKS.intersection(column.cells) for column in group)
        for owner in columns:
            known = len(named & owner.values.keys())
            is_list = is_ragged or len(group) > 2 or not owner.is_numeric
            is_owner = owner.is_unique and owner not in group and 2 * known > len(named)
            if len(group) > 1 and is_list and is_owner and all(map(owner.avoids, group)):
                places = [owner.place, *(column.place for column in group)]
                if known < len(named):
                    raise sheet.refusal(
                        f"it looks like a table of nominations, but {owner.title} lacks "
                        f"{counted(sorted(named - owner.values.keys()), 'name')}; empty the cells "
                        "that stand for no answer, and if the rest are nodes, give columns "
                        f"{tuple(place + 1 for place in places)}"
                    )
                return places
    return []


def links_of_nominations(
    top: Sheet, later: Iterable[Sheet], places: list[int], options: Options, notes: list[str]
) -> Links:
    """An edge for each nomination, in the table's `top` and in the `later` parts after it."""
    options.refuse_weight(top.name, _NAME)
    (owner, *others), neighbours = places, Neighbours(top.name)
    blanks = BLANKS.difference(top.text(owner)) | {""}
    spelt = str if any("." in cell for cell in top.text(owner)) else without_point
    for sheet in chain([top], later):
        for row in sheet.rows:
            named = [spelt(cell) for cell in map(row.cell, others) if cell not in blanks]
            neighbours.add(row.line, row.cell(owner), named)
    columns = ", ".join(map(top.title, others))
    roles = f"with edges from {top.title(owner)} to {columns}, and every rate 1"
    return neighbours.links(_NAME, roles, notes)
