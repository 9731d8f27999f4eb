"""Which rows of a table are not edges: a header with names that we do not know, and comments."""

import re
from collections.abc import Collection
from dataclasses import replace

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.files import TOP
from nested_resetting.reading.numbers import is_number
from nested_resetting.reading.options import WEIGHTS, Options
from nested_resetting.reading.spreadsheet import (
    MARKS,
    MOST_COMPARED,
    Row,
    Sheet,
    plain,
    positions,
    rows_in,
)

_ABOVE_TABS = re.compile(r"^([#%]*+)([^\t\n]++)\n([^\t\n]*+\t.*)", re.MULTILINE)


def with_tabs_in_header(text: str, options: Options) -> str:
    """The text with tabs in place of the spaces in a header, if the rows below it have tabs.

    A title could have as many words as the rows have cells. So the line must name the rates, and
    the row below it must not.
    """
    if not (found := _ABOVE_TABS.search(text, 0, TOP)) or options.weight is None:
        return text
    mark, names, below = found[1], found[2].split(), found[3].split("\t")
    if options.weight == "auto":
        wanted, candidates = set(WEIGHTS), [] if mark else names[2:]
    else:
        wanted, candidates = {plain(str(options.weight))}, names
    is_header = wanted & set(map(plain, candidates)) and not wanted & set(map(plain, below))
    if not (is_header and len(names) == len(below)) or "\t" in text[: found.start()]:
        return text
    return text[: found.start()] + "\t".join(names) + text[found.end(2) :]


def find_header(
    sheet: Sheet, places: list[int], listeners: Collection[str], notes: list[str]
) -> None:
    """Give a header to a table in which no row has names that we know, such as source and target.

    The first row is the header if it cannot be an edge like the others. `places` are the columns
    of the ends, as far as they are known.
    """
    rows = [row for row in sheet.rows if not row.marked] or sheet.rows
    if not rows:
        raise InputError(f"{sheet.name}: a network needs at least one edge, got none")
    if len(rows) > 2 and not any(map(rows[0].cell, places)) and all(map(rows[1].cell, places)):
        notes.append(f"Row {rows[0].line} was taken for a title: {shown(rows[0].cells)}.")
        sheet.rows.remove(rows.pop(0))
    first, rest = rows[0], rows[1:]
    ends = [first.cell(place) for place in places]
    below = {cell for row in rest for cell in row.cells[: max(places) + 2]}.union(listeners)
    unlike = (
        is_number(cell) != is_number(rest[0].cell(k))
        and len({is_number(r.cell(k)) for r in rest}) == 1
        for k, cell in enumerate(first.cells[:MOST_COMPARED])
    )
    numbers = all(map(is_number, ends))
    strange = below.isdisjoint(ends)
    if (
        rest
        and not first.marked
        and (not first.cells[0] or (strange and (not numbers or any(unlike))))
    ):
        sheet.header, sheet.rows = first.cells, [row for row in sheet.rows if row is not first]
        notes.append(f"Row {first.line} was taken for a header: {shown(first.cells)}.")
        return
    if rest and first.cells == ["0", "1", "2"] and not any(row.cell(2).isdigit() for row in rest):
        raise sheet.fault(
            first,
            "this may be an edge, or the header that pandas gives to columns with no names; write "
            "its rate as 2.0 if it is an edge, or else replace it by source, target, weight",
        )
    if titles := [row for row in sheet.above if not row.marked]:
        notes.append(
            f"Row {titles[-1].line} was taken for a title: {shown(titles[-1].cells)}. If it is the "
            "header, separate its names as the cells below are separated."
        )
    sheet.header = positions(max(len(row.cells) for row in rows))


def continued(top: Sheet, text: str, line: int, places: list[int], known: Collection[str]) -> Sheet:
    """The rows of a later part of a table, which begins at that line, without its comments."""
    sheet = replace(top, rows=list(rows_in(top.name, text, top.delimiter, line)), above=[])
    drop_comments(sheet, places, known, start=0)
    sheet.check_width()
    return sheet


def drop_comments(sheet: Sheet, places: list[int], known: Collection[str], start: int) -> None:
    """Remove the comments. A row such as `#tag,b` may be one, or an edge from the node #tag.

    It is an edge if its first cell is a name elsewhere, or if both of its ends begin alike.
    Otherwise it is refused, unless it stands before the line `start` and names no node at all.
    """
    if not (marked := [row for row in sheet.rows if row.marked]):
        return
    edges = [row for row in sheet.rows if not row.marked]
    numeric = [k for k in range(1, min(len(sheet.header), MOST_COMPARED)) if _is_numeric(edges, k)]
    shaped = [
        row
        for row in marked
        if row.cells[0].lstrip("#%/")[:1].strip() and len(row.cells) <= len(sheet.header)
        if all(map(row.cell, places)) and all(is_number(row.cell(k)) for k in numeric)
    ]
    names = {row.cell(place) for row in edges for place in places}
    others = {row.cell(place) for row in shaped for place in places if place}
    kept = set()
    for row in shaped:
        first, ends = row.cells[0], [row.cell(place) for place in places]
        if (
            first in known
            or first in names
            or first in others
            or all(e.startswith(MARKS) for e in ends)
        ):
            kept.add(row.line)
        elif row.line >= start or not names.isdisjoint(ends):
            raise sheet.fault(
                row,
                f"this may be a comment, or an edge; put {shown(first)} in double quotes if it is "
                "a name, or else a space after the sign that begins the comment",
            )
    sheet.rows = [row for row in sheet.rows if not row.marked or row.line in kept]


def _is_numeric(rows: list[Row], place: int) -> bool:
    return bool(rows) and all(is_number(row.cell(place)) for row in rows)
