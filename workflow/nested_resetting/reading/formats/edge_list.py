"""A table with one edge in each row. Its top tells the layout, and the rest is read in bulk."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from nested_resetting.errors import InputError
from nested_resetting.reading.columns import (
    ENDS,
    OWN,
    end_places,
    named_ends,
    rate_place,
    stated_ends,
)
from nested_resetting.reading.files import PIECE, TextFile
from nested_resetting.reading.headers import (
    continued,
    drop_comments,
    find_header,
    with_tabs_in_header,
)
from nested_resetting.reading.links import Links
from nested_resetting.reading.nominations import links_of_nominations
from nested_resetting.reading.options import Options
from nested_resetting.reading.rows import Collector, Layout
from nested_resetting.reading.spreadsheet import Sheet, bare_sheet, positions, sheet_with

_CHUNK = PIECE  # characters
_BARE_NUMBERS = re.compile(r"[0-9.,\s]*")
_UNDIRECTED = re.compile(r"[#%]+\s*(sym|undirected)\b", re.IGNORECASE)
_KONECT = re.compile(r"%\s*(a?sym|bip)\b")  # its first line fixes the roles of the columns


def links_in(file: TextFile, options: Options) -> Links:
    return links_in_pieces(file.name, file.pieces(_CHUNK), options)


def links_in_pieces(name: str, pieces: Iterator[str], options: Options) -> Links:
    """The links of a table whose text comes in pieces.

    The first piece is read row by row, which is slow. If a large file goes on in bare numbers,
    that piece is cut short, since numbers tell nothing more about headers and comments.
    """
    top = next(pieces)
    end = top.find("\n", _CHUNK // 16) + 1
    if len(top) > _CHUNK and 0 < end < len(top) and _BARE_NUMBERS.fullmatch(top, end):
        top, pieces = top[:end], chain([top[end:]], pieces)
    rest = _with_lines(pieces, top.count("\n") + 1)
    return links_in_sheet(_sheet(name, top, options), options, rest)


def links_in_sheet(sheet: Sheet, options: Options, rest: Iterable[tuple[str, int]] = ()) -> Links:
    """A table's links. `rest` is any further text, in pieces with their first line's number."""
    notes: list[str] = []
    remarks = [" ".join(row.cells) for row in (sheet.above + sheet.rows)[:100] if row.marked]
    _tidy(sheet, options, notes)
    if any(map(_KONECT.match, remarks)) and not options.columns:
        has_weights = options.weight == "auto" and any(sheet.text(2))
        options = replace(options, columns=(1, 2), weight=3 if has_weights else options.weight)
    ends = end_places(sheet, options)
    if len(ends) > 2:
        later = (continued(sheet, text, line, ends[:1], ()) for text, line in rest)
        return links_of_nominations(sheet, later, ends, options, notes)
    copying = named_ends(sheet) == OWN and ends == [sheet.place(end) for end in OWN]
    is_undirected = any(map(_UNDIRECTED.match, remarks))
    layout = Layout(ends, rate_place(sheet, ends, options), is_undirected, copying)
    collector = Collector(sheet, layout, options, notes)
    collector.add_rows(sheet)
    for text, line in rest:
        collector.add_text(text, line)
    return collector.links()


def _with_lines(pieces: Iterable[str], line: int) -> Iterator[tuple[str, int]]:
    for piece in pieces:
        yield piece, line
        line += piece.count("\n")


def _sheet(name: str, text: str, options: Options) -> Sheet:
    text = with_tabs_in_header(text, options)
    if any(isinstance(column, str) for column in options.columns or ()):
        names = [column for column in options.columns if isinstance(column, str)]
        if not all(map(str.isdecimal, names)) and (sheet := sheet_with(name, text, names)):
            return sheet
    sheet = sheet_with(name, text, (*OWN, "rate"))
    if options.strict and not sheet:
        absent = "; 'rate' is missing" if sheet_with(name, text, OWN) else ""
        raise InputError(
            f"{name}: expected a header with the columns node, copies, rate{absent}; "
            "Network.from_file reads other edge lists"
        )
    return sheet or sheet_with(name, text, *ENDS) or bare_sheet(name, text)


def _tidy(sheet: Sheet, options: Options, notes: list[str]) -> None:
    """Give the sheet a header, and remove the rows that are not edges."""
    listeners, start = options.listeners(), 0
    if not sheet.header:
        given = [column - 1 for column in options.columns or () if isinstance(column, int)]
        find_header(sheet, given[:2] if len(given) > 1 else [0, 1], listeners, notes)
    if sheet.header == positions(len(sheet.header)):
        start = next((row.line for row in sheet.rows if not row.marked), 0)
    drop_comments(sheet, stated_ends(sheet, options)[:2] or [0, 1], listeners, start)
    if not sheet.rows:
        raise InputError(f"{sheet.name}: a network needs at least one edge, got none")
    sheet.check_width()
