"""From a table to links: which row is the header, which are comments, and which columns count."""

import re
from collections.abc import Collection
from functools import cache

from nested_resetting.errors import InputError, shown
from nested_resetting.model.edges import clean_name
from nested_resetting.reading.links import Links, Options, counted
from nested_resetting.reading.numbers import is_number
from nested_resetting.reading.spreadsheet import MARKS, Row, Sheet, bare_sheet, plain, sheet_with

OWN = ("node", "copies")
ENDS = (OWN, ("source", "target"), ("from", "to"), ("fromnodeid", "tonodeid"), ("src", "dst"))
_NUMBERED = re.compile(r"(v|x|column|col|unnamed|)\d*")  # names that a program made up
_UNDIRECTED = re.compile(r"[#%]+\s*(sym|undirected)\b|%%matrixmarket.* symmetric", re.IGNORECASE)


def links_in_text(name: str, text: str, options: Options) -> Links:
    sheet = sheet_with(name, text, (*OWN, "rate"))
    if options.strict and not sheet:
        absent = "; 'rate' is missing" if sheet_with(name, text, OWN) else ""
        raise InputError(
            f"{name}: expected a header with the columns node, copies, rate{absent}; "
            "Network.from_file reads other edge lists"
        )
    return links_in(sheet or sheet_with(name, text, *ENDS) or bare_sheet(name, text), options)


def links_in(sheet: Sheet, options: Options) -> Links:
    notes: list[str] = []
    listeners = options.listeners()
    remarks = [" ".join(row.cells) for row in (sheet.above + sheet.rows)[:100] if row.marked]
    if any(re.match(r"%\s*bip\b", remark) for remark in remarks):
        raise InputError(f"{sheet.name}: it is bipartite, so one number stands for two nodes")
    if not sheet.header:
        _find_header(sheet, listeners, notes)
    named = next((pair for pair in ENDS if None not in map(sheet.place, pair)), ())
    start = int(not named and plain(sheet.header[0]) in ("", "unnamed0", "index"))
    _drop_comments(
        sheet, [sheet.place(end) or 0 for end in named] or [start, start + 1], listeners, notes
    )
    if not sheet.rows:
        raise InputError(f"{sheet.name}: a network needs at least one edge, got none")
    width = len(sheet.header)
    sheet.check_width()
    start += len(sheet.header) - width
    places = [sheet.place(end) or 0 for end in named] or [start, start + 1]
    return Links(
        ends=_ends(sheet, places),
        weights=_weights(sheet, places, options, notes),
        undirected=_undirected(sheet, any(map(_UNDIRECTED.match, remarks))),
        where=lambda k: f"{sheet.name}, row {sheet.rows[k].line}",
        notes=notes,
        copying=named == OWN,
    )


def _find_header(sheet: Sheet, listeners: Collection[str], notes: list[str]) -> None:
    """Among unknown names: the first row is a header if it cannot be an edge like the others."""
    sheet.rows = [_without_dictionary(row) for row in sheet.rows]
    rows = [row for row in sheet.rows if not row.marked] or sheet.rows
    if not rows:
        raise InputError(f"{sheet.name}: a network needs at least one edge, got none")
    first, rest = rows[0], rows[1:]
    _refuse_matrix(sheet, first, rest)
    below = {cell for row in rest for cell in row.cells[:3]}.union(listeners)
    unlike = (
        is_number(cell) != is_number(rest[0].cell(k))
        and len({is_number(r.cell(k)) for r in rest}) == 1
        for k, cell in enumerate(first.cells)
    )
    numbers = all(map(is_number, first.cells[:2]))
    strange = below.isdisjoint(first.cells[:2])
    if (
        rest
        and not first.marked
        and (not first.cells[0] or (strange and (not numbers or any(unlike))))
    ):
        sheet.header, sheet.rows = first.cells, [row for row in sheet.rows if row is not first]
        notes.append(f"Row {first.line} was taken for a header: {shown(first.cells)}.")
        return
    width = max(len(row.cells) for row in rows)
    sheet.header = [str(k + 1) for k in range(width)]
    if width > 2 and [row.cells[0] for row in rows] == list(map(str, range(len(rows)))):
        if width > 3 or not is_number(first.cell(2)):
            sheet.header[0] = ""
            notes.append("The first column counts the rows, and was taken for an index.")
        elif all(row.cell(2).isdigit() for row in rows):
            notes.append("The first column was taken for nodes; if it is an index, add a header.")


def _without_dictionary(row: Row) -> Row:
    """NetworkX writes an edge's attributes as {'weight': 2}."""
    if row.marked or not row.cell(2).startswith("{"):
        return row
    weight = re.search(
        r"'(?i:rate|weight|value)': (?:np\.\w+\()?([^,})]*)", " ".join(row.cells[2:])
    )
    return row._replace(cells=[*row.cells[:2], weight[1] if weight else "1"])


def _refuse_matrix(sheet: Sheet, first: Row, rest: list[Row]) -> None:
    named = len(rest) > 1 and first.cells[-len(rest) :] == [row.cells[0] for row in rest]
    square = len(first.cells) == len(rest) + 1 > 3 and all(map(is_number, first.cells))
    if named or (square and all(row.cell(k) == first.cells[0] for k, row in enumerate(rest, 1))):
        raise InputError(
            f"{sheet.name}: this is an adjacency matrix; give it to Network.from_graph"
        )


def _drop_comments(
    sheet: Sheet, places: list[int], listeners: Collection[str], notes: list[str]
) -> None:
    """A row that begins like a comment is an edge if its first cell is known to be a name."""
    marked = [row for row in sheet.rows if row.marked]
    width = max((len(row.cells) for row in sheet.rows if not row.marked), default=len(sheet.header))
    shaped = [row for row in marked if len(row.cells) <= width and all(map(row.cell, places))]
    names, kept = set(listeners), set()
    fresh = [row for row in sheet.rows if not row.marked]
    fresh += [
        row
        for row in shaped
        if all(
            row.cell(place)[1:2].strip() and row.cell(place).startswith(MARKS) for place in places
        )
    ]
    while fresh:
        kept |= {row.line for row in fresh}
        names |= {row.cell(place) for row in fresh for place in places}
        fresh = [row for row in shaped if row.line not in kept and row.cells[0] in names]
    sheet.rows = [row for row in sheet.rows if row.line in kept]
    if edges := [row.line for row in shaped if row.line in kept]:
        notes.append(
            f"{counted(edges, 'row')} that could be comments were taken for edges, "
            "since their names occur elsewhere."
        )
    if comments := [
        row.line for row in shaped if row.line not in kept and _like_edge(row, places, names)
    ]:
        notes.append(
            f"Left out as comments: {counted(comments, 'row')}. "
            "If a name really begins like a comment, put it in double quotes."
        )


def _like_edge(row: Row, places: list[int], names: set[str]) -> bool:
    return row.cells[0] not in MARKS and any(
        row.cell(k) in names or (k == places[1] and len(row.cells) > 2 and is_number(row.cells[-1]))
        for k in places
    )


def _ends(sheet: Sheet, places: list[int]) -> list[tuple[str, str]]:
    clean, ends = cache(clean_name), []
    for row in sheet.rows:
        try:
            ends.append((clean(row.cell(places[0])), clean(row.cell(places[1]))))
        except InputError as error:
            raise sheet.fault(row, str(error)) from None
    return ends


def _weights(sheet: Sheet, ends: list[int], options: Options, notes: list[str]) -> list[float]:
    others = [name for k, name in enumerate(sheet.header) if name and k not in ends]
    if options.weight == "auto" and all(_NUMBERED.fullmatch(plain(name)) for name in sheet.header):
        place = ends[1] + 1 if any(sheet.text(ends[1] + 1)) else None
    else:
        others = (
            [name for name in others if plain(name) not in ("type", "id", "label", "key")]
            if options.weight == "auto"
            else others
        )
        column = options.chosen_weight(["rate"] if options.strict else others, notes)
        place = None if column is None else sheet.place(column)
    if place is None:
        return [1.0] * len(sheet.rows)
    return sheet.numbers(
        place, "rate", "" if options.strict else "; weight names another column, or none"
    )


def _undirected(sheet: Sheet, declared: bool) -> list[bool]:
    """A Type column may also be about something else."""
    words = {"type": ("undirected", "mutual"), "directed": ("false", "no", "0")}
    columns = [
        (place, said) for name, said in words.items() if (place := sheet.place(name)) is not None
    ]
    return [
        declared or any(row.cell(place).casefold() in said for place, said in columns)
        for row in sheet.rows
    ]
