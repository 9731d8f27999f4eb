"""Which columns of a table hold an edge's ends and its rate. A doubtful guess is refused."""

import re

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.reading.numbers import is_number
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import Sheet, plain

OWN = ("node", "copies")
ENDS = (OWN, ("source", "target"), ("from", "to"), ("fromnodeid", "tonodeid"), ("src", "dst"))
_NUMBERED = re.compile(r"(v|x|column|col|unnamed|)\d*")  # names that a program made up
_TIME_NAMES = {"t", "ts", "time", "timestamp", "date", "datetime", "unixts", "day", "year"}
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{4}.*|\d\d?:\d\d(:\d\d.*)?")
_SINCE_1970 = re.compile(r"([6-9]\d{8}|1\d{9}|2[01]\d{8})(\d{3}|\d{6}|\d{9}|\.\d*)?")


def named_ends(sheet: Sheet) -> tuple[str, ...]:
    return next((pair for pair in ENDS if None not in map(sheet.place, pair)), ())


def end_places(sheet: Sheet, options: Options) -> list[int]:
    """Those that `columns` or the header name, or else the first two after any index."""
    if chosen := options.columns or named_ends(sheet):
        places = [_place(sheet, column, "columns") for column in chosen]
        if places[0] == places[1]:
            raise InputError(f"{sheet.name}: columns names one column twice, got {shown(chosen)}")
        return places
    start = int(plain(sheet.header[0]) in ("", "unnamed0", "index"))
    return [start, start + 1]


def rate_place(sheet: Sheet, ends: list[int], options: Options, notes: list[str]) -> int | None:
    others = [name for k, name in enumerate(sheet.header) if name and k not in ends]
    weight = str(options.weight).strip()
    if weight.isdecimal() and weight not in others:
        if (place := _place(sheet, int(weight), "weight")) in ends:
            raise InputError(f"{sheet.name}: weight is column {weight}, which holds an end")
        return place
    if weight == "auto" and _has_no_names(sheet):
        return max(ends) + 1 if any(sheet.text(max(ends) + 1)) else None
    if weight == "auto":
        others = [name for name in others if plain(name) not in ("type", "id", "label", "key")]
    column = options.chosen_weight(["rate"] if options.strict else others, notes)
    return None if column is None else sheet.place(column)


def check_guesses(
    sheet: Sheet, ends: list[int], rate: int | None, options: Options, notes: list[str]
) -> None:
    """Refuse a role that does not suit its column, and note each role that was assumed."""
    guesses = []
    if not (options.columns or named_ends(sheet)) and any(sheet.text(ends[1] + 1)):
        _check_ends(sheet, *ends)
        guesses.append(f"columns {ends[0] + 1} and {ends[1] + 1} for the ends (columns chooses)")
    if rate is not None and options.weight == "auto" and _has_no_names(sheet):
        if _are_times(sheet.text(rate)):
            raise InputError(
                f"{sheet.name}: column {rate + 1} looks like times, and not like rates; with "
                f"weight none, each row counts as 1 (if they are rates, give weight {rate + 1})"
            )
        guesses.append(f"column {rate + 1} for the rates (weight chooses)")
    if guesses:
        notes.append(f"Taken: {', and '.join(guesses)}.")


def _check_ends(sheet: Sheet, first: int, second: int) -> None:
    a, b, c = (sheet.text(place) for place in (first, second, second + 1))
    named_so = plain(sheet.header[first]) in _TIME_NAMES
    ids_alike = _are_times(b) and not _DATE.fullmatch(a[0])  # long ids can look like times too
    if named_so or (_are_times(a) and not ids_alike) or _are_steps(a, b, c):
        _refuse(sheet, f"column {first + 1} looks like times", second, second + 1)
    if plain(sheet.header[second]) in _TIME_NAMES or (
        _are_times(b) and _shared(a, c) > _shared(a, b)
    ):
        _refuse(sheet, f"column {second + 1} looks like times", first, second + 1)
    if _shared(a, c) and not _shared(b, a + c) and not all(map(is_number, c)):
        _refuse(sheet, f"column {second + 1} looks like the kind of each link", first, second + 1)
    if _has_no_names(sheet) and len({len(row.cells) for row in sheet.rows}) > 2:
        raise InputError(
            f"{sheet.name}: its rows differ in length, as in an adjacency list; write one edge in "
            f"each row (if each is one already, give columns ({first + 1}, {second + 1}))"
        )


def _refuse(sheet: Sheet, cause: str, *ends: int) -> None:
    raise InputError(
        f"{sheet.name}: {cause}, and not like nodes; say which columns hold an edge's ends, "
        f"as in columns ({ends[0] + 1}, {ends[1] + 1})"
    )


def _are_times(cells: list[str]) -> bool:
    return all(map(_DATE.fullmatch, cells)) or all(map(_SINCE_1970.fullmatch, cells))


def _are_steps(first: list[str], second: list[str], third: list[str]) -> bool:
    """Times from the start: they never fall, and the next two columns share their names instead."""
    if not all(re.fullmatch(r"\d+\.?\d*", cell) for cell in first):
        return False
    times, alike = list(map(float, first)), _shared(second, third)
    varied = min(len(set(times)), len(set(third))) > 2
    return varied and times == sorted(times) and alike > max(0.3, 2 * _shared(first, second))


def _shared(one: list[str], other: list[str]) -> float:
    """The share of all their values that both columns have."""
    return len(set(one) & set(other)) / len({*one, *other})


def _has_no_names(sheet: Sheet) -> bool:
    return all(_NUMBERED.fullmatch(plain(name)) for name in sheet.header)


def _place(sheet: Sheet, column: str | int, option: str) -> int:
    """A name that the header lacks may be a position."""
    if isinstance(column, str) and (place := sheet.place(column)) is not None:
        return place
    if isinstance(column, str) and not column.isdecimal():
        hint = suggestion(column, sheet.header) or f"; there are {shown(sheet.header)}"
        raise InputError(f"{sheet.name}: {option} names {shown(column)}, which is no column{hint}")
    if not 1 <= int(column) <= len(sheet.header):
        raise InputError(
            f"{sheet.name}: {option} counts from 1 to {len(sheet.header)}, got {column}"
        )
    return int(column) - 1
