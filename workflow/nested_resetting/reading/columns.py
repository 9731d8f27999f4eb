"""Which columns of a table hold an edge's ends and its rate."""

import re

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.reading.numbers import TRUTHS, is_number
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import Sheet, plain

OWN = ("node", "copies")
ENDS = (
    OWN,
    ("source", "target"),
    ("from", "to"),
    ("fromnodeid", "tonodeid"),
    ("src", "dst"),
    ("vertex1", "vertex2"),
)
_NUMBERED = re.compile(r"(v|x|column|col|unnamed|)\d*")  # names that a program made up


def named_ends(sheet: Sheet) -> tuple[str, ...]:
    return next((pair for pair in ENDS if None not in map(sheet.place, pair)), ())


def are_guessed(sheet: Sheet, options: Options) -> bool:
    """Whether neither the user nor the header names the ends."""
    return not (options.columns or named_ends(sheet))


def end_places(sheet: Sheet, options: Options) -> list[int]:
    """The columns that the user or the header names, or else the first two after any index."""
    if chosen := options.columns or named_ends(sheet):
        places = [_place(sheet, column, "columns") for column in chosen]
        if len(set(places)) < len(places):
            raise InputError(f"{sheet.name}: columns names one column twice, got {shown(chosen)}")
        return places
    start = int(plain(sheet.header[0]) in ("", "unnamed0", "index"))
    return [start, start + 1]


def rate_place(sheet: Sheet, ends: list[int], options: Options, notes: list[str]) -> int | None:
    """The place of the column with the rates, or None if every rate is 1."""
    others = [name for k, name in enumerate(sheet.header) if name and k not in ends]
    weight = str(options.weight).strip()
    if weight.isdecimal() and weight not in others:
        if (place := _place(sheet, int(weight), "weight")) in ends:
            raise InputError(f"{sheet.name}: weight is column {weight}, which holds an end")
        return place
    if weight == "auto" and has_no_names(sheet):
        cells = set(sheet.text(max(ends) + 1)) - {""}
        if options.columns and not any(is_number(x) or x.casefold() in TRUTHS for x in cells):
            return None  # words after the ends that the user chose are no sign of a wrong guess
        return max(ends) + 1 if cells else None
    if weight == "auto":
        others = [name for name in others if plain(name) not in ("type", "id", "label", "key")]
    column = options.chosen_weight(["rate"] if options.strict else others, notes)
    return None if column is None else sheet.place(column)


def has_no_names(sheet: Sheet) -> bool:
    """Whether the header is missing, or only numbers the columns, as V1, V2, V3 does."""
    return all(_NUMBERED.fullmatch(plain(name)) for name in sheet.header)


def _place(sheet: Sheet, column: str | int, option: str) -> int:
    """The place of a column, from 0. A number that is no name in the header is a position."""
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
