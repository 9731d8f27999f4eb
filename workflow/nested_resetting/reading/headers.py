"""Which rows of a table are not edges: a header with names that we do not know, and comments."""

import re
from collections.abc import Collection
from dataclasses import replace

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.links import counted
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
from nested_resetting.reading.text import TOP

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
    sheet.rows = [_without_dictionary(row) for row in sheet.rows]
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
    if titles := [row for row in sheet.above if not row.marked]:
        notes.append(
            f"Row {titles[-1].line} was taken for a title: {shown(titles[-1].cells)}. If it is the "
            "header, separate its names as the cells below are separated."
        )
    width = max(len(row.cells) for row in rows)
    sheet.header = positions(width)
    if (
        width > 2
        and places == [0, 1]
        and len({len(row.cells) for row in rows}) < 3
        and [row.cells[0] for row in rows] == list(map(str, range(len(rows))))
    ):
        if width > 3 or not is_number(first.cell(2)):
            sheet.header[0] = ""
            notes.append(
                "The first column counts the rows, so it is taken for an index unless the option "
                "columns names it."
            )
        elif all(row.cell(2).isdigit() for row in rows):
            notes.append(
                "The first column was taken for nodes; if it is an index, give columns (2, 3)."
            )


def continued(
    top: Sheet, text: str, line: int, places: list[int], known: Collection[str], notes: list[str]
) -> Sheet:
    """The rows of a later part of a table, which begins at that line, without its comments."""
    rows = list(rows_in(top.name, text, top.delimiter, line))
    if top.header == positions(len(top.header)):
        rows = list(map(_without_dictionary, rows))
    sheet = replace(top, rows=rows, above=[])
    drop_comments(sheet, places, known, notes)
    sheet.check_width()
    return sheet


def _without_dictionary(row: Row) -> Row:
    """The row with the bare rate in place of NetworkX's attributes, such as {'weight': 2}."""
    if row.marked or not row.cell(2).startswith("{"):
        return row
    weight = re.search(
        r"'(?i:rate|weight|value)': (?:np\.\w+\()?([^,})]*)", " ".join(row.cells[2:])
    )
    return row._replace(cells=[*row.cells[:2], weight[1] if weight else "1"])


def drop_comments(
    sheet: Sheet, places: list[int], known: Collection[str], notes: list[str]
) -> None:
    """A row that begins like a comment is an edge if its first cell is known to be a name."""
    marked = [row for row in sheet.rows if row.marked]
    width = max((len(row.cells) for row in sheet.rows if not row.marked), default=len(sheet.header))
    shaped = [row for row in marked if len(row.cells) <= width and all(map(row.cell, places))]
    if not marked:
        return
    names: set[str] = set()
    kept: set[int] = set()
    fresh = [row for row in sheet.rows if not row.marked]
    fresh += [
        row
        for row in shaped
        if all(
            row.cell(place)[1:2].strip() and row.cell(place).startswith(MARKS) for place in places
        )
    ]
    waiting: dict[str, list[Row]] = {}
    for row in shaped:
        (fresh if row.cells[0] in known else waiting.setdefault(row.cells[0], [])).append(row)
    while fresh:
        kept.add((row := fresh.pop()).line)
        for name in map(row.cell, places):
            names.add(name)
            fresh += waiting.pop(name, [])
    sheet.rows = [row for row in sheet.rows if row.line in kept]
    if edges := [row.line for row in shaped if row.line in kept]:
        notes.append(
            f"{counted(edges, 'row')} that could be comments were taken for edges, "
            "since their names occur elsewhere."
        )
    if comments := [
        row.line for row in shaped if row.line not in kept and _like_edge(row, places, names, known)
    ]:
        notes.append(
            f"Left out as comments: {counted(comments, 'row')}. "
            "If a name really begins like a comment, put it in double quotes."
        )


def _like_edge(row: Row, places: list[int], *names: Collection[str]) -> bool:
    return row.cells[0] not in MARKS and any(
        any(row.cell(k) in each for each in names)
        or (k == places[1] and len(row.cells) > 2 and is_number(row.cells[-1]))
        for k in places
    )
