"""A table with one edge in each row. Its top tells the layout, and the rest is read in bulk."""

import re
from collections.abc import Iterator

from nested_resetting.errors import InputError
from nested_resetting.reading.columns import (
    ENDS,
    OWN,
    check_guesses,
    end_places,
    named_ends,
    rate_place,
)
from nested_resetting.reading.headers import drop_comments, find_header
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options
from nested_resetting.reading.rows import Collector, Layout
from nested_resetting.reading.spreadsheet import Sheet, bare_sheet, sheet_with

_CHUNK = 2**21  # characters
_BARE_NUMBERS = re.compile(r"[0-9.,\s]*")
_UNDIRECTED = re.compile(r"[#%]+\s*(sym|undirected)\b", re.IGNORECASE)
_KONECT = re.compile(r"%\s*(a?sym|bip)\b")  # its first line fixes the roles of the columns


def links_in(name: str, text: str, options: Options) -> Links:
    top, *rest = _chunks(text)
    return links_in_sheet(_sheet(name, top, options), options, rest, top.count("\n") + 1)


def links_in_sheet(
    sheet: Sheet, options: Options, rest: list[str] | None = None, next_line: int = 0
) -> Links:
    """`rest` is any text that follows the sheet, from the line `next_line` on."""
    notes: list[str] = []
    layout = _layout(sheet, options, notes)
    collector = Collector(sheet, layout, options, notes)
    collector.add_rows(sheet)
    for chunk in rest or []:
        collector.add_text(chunk, next_line)
        next_line += chunk.count("\n")
    return collector.links()


def _chunks(text: str) -> Iterator[str]:
    """Whole lines. There is at least one chunk.

    The first is read row by row, which is slow. So it is short in a large file that goes on in
    bare numbers, since those tell nothing more about headers and comments.
    """
    start, size = 0, _CHUNK // 16
    if len(text) <= _CHUNK or not _BARE_NUMBERS.fullmatch(text, size, _CHUNK):
        size = _CHUNK
    while True:
        end = text.find("\n", start + size) + 1 or len(text)
        yield text[start:end]
        if end == len(text):
            return
        start, size = end, _CHUNK


def _sheet(name: str, text: str, options: Options) -> Sheet:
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


def _layout(sheet: Sheet, options: Options, notes: list[str]) -> Layout:
    """It also leaves the sheet with only those rows that are edges."""
    listeners = options.listeners()
    remarks = [" ".join(row.cells) for row in (sheet.above + sheet.rows)[:100] if row.marked]
    if not sheet.header:
        given = [column - 1 for column in options.columns or () if isinstance(column, int)]
        find_header(sheet, given if len(given) == 2 else [0, 1], listeners, notes)
    drop_comments(sheet, end_places(sheet, options), listeners, notes)
    if not sheet.rows:
        raise InputError(f"{sheet.name}: a network needs at least one edge, got none")
    sheet.check_width()
    ends = end_places(sheet, options)
    rate = rate_place(sheet, ends, options, notes)
    if not any(map(_KONECT.match, remarks)):
        check_guesses(sheet, ends, rate, options, notes)
    copying = named_ends(sheet) == OWN and ends == [sheet.place(end) for end in OWN]
    return Layout(ends, rate, any(map(_UNDIRECTED.match, remarks)), copying)
