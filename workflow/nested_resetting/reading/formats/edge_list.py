"""A table with one edge in each row. Its top tells the layout, and the rest is read in bulk."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from nested_resetting.errors import InputError
from nested_resetting.reading.columns import (
    ENDS,
    OWN,
    are_guessed,
    end_places,
    named_ends,
    rate_place,
)
from nested_resetting.reading.guesses import check_guesses
from nested_resetting.reading.headers import (
    continued,
    drop_comments,
    find_header,
    with_tabs_in_header,
)
from nested_resetting.reading.links import Links
from nested_resetting.reading.nominations import links_of_nominations, nomination_places
from nested_resetting.reading.options import Options
from nested_resetting.reading.rows import Collector, Layout
from nested_resetting.reading.spreadsheet import Sheet, bare_sheet, sheet_with
from nested_resetting.reading.text import PIECE, TextFile
from nested_resetting.reading.ties import TieCheck

_CHUNK = PIECE  # characters
_BARE_NUMBERS = re.compile(r"[0-9.,\s]*")
_UNDIRECTED = re.compile(r"[#%]+\s*(sym|undirected)\b", re.IGNORECASE)
_KONECT = re.compile(r"%\s*(a?sym|bip)\b")  # its first line fixes the roles of the columns


def links_in(file: TextFile, options: Options) -> Links:
    return links_in_pieces(file.name, file.pieces(_CHUNK), options, file.lines)


def links_in_pieces(name: str, pieces: Iterator[str], options: Options, lines: int) -> Links:
    """The links of a table whose text, of so many `lines`, comes in pieces.

    The first piece is read row by row, which is slow. If a large file goes on in bare numbers,
    that piece is cut short, since numbers tell nothing more about headers and comments.
    """
    top = next(pieces)
    end = top.find("\n", _CHUNK // 16) + 1
    if len(top) > _CHUNK and 0 < end < len(top) and _BARE_NUMBERS.fullmatch(top, end):
        top, pieces = top[:end], chain([top[end:]], pieces)
    rest = _with_lines(pieces, top.count("\n") + 1)
    return links_in_sheet(_sheet(name, top, options), options, rest, lines)


def links_in_sheet(
    sheet: Sheet, options: Options, rest: Iterable[tuple[str, int]] = (), lines: int = 0
) -> Links:
    """A table's links. `rest` is any further text, in pieces with their first line's number."""
    notes: list[str] = []
    remarks = [" ".join(row.cells) for row in (sheet.above + sheet.rows)[:100] if row.marked]
    ends = _tidied(sheet, options, notes)
    is_declared = options.strict or any(map(_KONECT.match, remarks))
    if are_guessed(sheet, options) and not is_declared:
        ends = nomination_places(sheet) or ends
    if len(ends) > 2:
        later = (continued(sheet, text, line, ends[:1], (), notes) for text, line in rest)
        return links_of_nominations(sheet, later, ends, options, notes)
    rate = rate_place(sheet, ends, options, notes)
    request = "" if is_declared else check_guesses(sheet, ends, rate, options, notes)
    copying = named_ends(sheet) == OWN and ends == [sheet.place(end) for end in OWN]
    layout = Layout(ends, rate, any(map(_UNDIRECTED.match, remarks)), copying)
    collector = Collector(sheet, layout, options, notes)
    may_have_ties = rate is None and options.weight == "auto" and len(sheet.header) > 2
    ties = TieCheck(sheet, ends, lines) if may_have_ties and not is_declared else None
    collector.add_rows(sheet)
    for text, line in rest:
        collector.add_text(text, line)
        if ties:
            ties.add_text(text)
    links = collector.links()
    links.request = request
    if ties:
        ties.finish(links.ends, notes)
    return links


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


def _tidied(sheet: Sheet, options: Options, notes: list[str]) -> list[int]:
    """Remove the rows that are not edges from the sheet, and return the places of the ends."""
    listeners = options.listeners()
    if not sheet.header:
        given = [column - 1 for column in options.columns or () if isinstance(column, int)]
        find_header(sheet, given[:2] if len(given) > 1 else [0, 1], listeners, notes)
    drop_comments(sheet, end_places(sheet, options)[:2], listeners, notes)
    if not sheet.rows:
        raise InputError(f"{sheet.name}: a network needs at least one edge, got none")
    sheet.check_width()
    return end_places(sheet, options)
