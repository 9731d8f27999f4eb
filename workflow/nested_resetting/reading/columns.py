"""Which columns of a table hold an edge's ends and its rate.

A table that has only one reading is read. Otherwise the error names the option that decides.
"""

import re

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.reading.numbers import (
    BLANKS,
    TRUTHS,
    are_measures,
    are_times,
    is_measure,
    is_number,
)
from nested_resetting.reading.options import WEIGHTS, Options
from nested_resetting.reading.spreadsheet import MOST_COMPARED, Sheet, plain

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
_INDEX = ("", "unnamed0", "index")  # the names of the row numbers that R and pandas put first
_MANY = 8  # A column of rates seldom has so many values in common with a column of nodes.


def named_ends(sheet: Sheet) -> tuple[str, ...]:
    return next((pair for pair in ENDS if None not in map(sheet.place, pair)), ())


def stated_ends(sheet: Sheet, options: Options) -> list[int]:
    """The columns that the user or the header names as the ends, if any."""
    chosen = options.columns or named_ends(sheet)
    places = [_place(sheet, column, "columns") for column in chosen]
    if len(set(places)) < len(places):
        raise InputError(f"{sheet.name}: columns names one column twice, got {shown(chosen)}")
    return places


def end_places(sheet: Sheet, options: Options) -> list[int]:
    """The stated ends, or else the only two columns that can be ends."""
    if stated := stated_ends(sheet, options):
        return stated
    rate, filled = _stated_rate(sheet, options), _filled(sheet)
    possible = [k for k in filled if k != rate and plain(sheet.header[k]) not in WEIGHTS]
    if len(possible) == 3 and _is_usual(sheet, filled):
        return possible[:2]
    if 2 < len(possible) <= MOST_COMPARED:
        possible = _able_to_hold_nodes(sheet, possible)
    if len(possible) != 2:
        raise _request(sheet, "it does not say which of its columns are the ends")
    if _has_lists(*map(sheet.text, possible)):
        raise _request(
            sheet,
            f"{sheet.title(possible[1])} may have several nodes in one cell, and those would "
            "need a row or a column each",
        )
    return possible


def rate_place(sheet: Sheet, ends: list[int], options: Options) -> int | None:
    """The place of the column with the rates, or None if every rate is 1."""
    if options.strict:
        return sheet.place("rate")
    if (place := _stated_rate(sheet, options)) in ends:
        raise InputError(f"{sheet.name}: weight names {sheet.title(place)}, which holds an end")
    if options.weight != "auto":
        return place
    filled = _filled(sheet)
    others = [k for k in filled if k not in ends]
    if _has_no_names(sheet):
        third = sheet.text(others[0]) if others == filled[2:3] == filled[-1:] else []
        if are_times(third):
            raise sheet.refusal(
                f"{sheet.title(others[0])} looks like times, and not like rates; with weight none, "
                f"each row counts as 1 (if they are rates, give weight {others[0] + 1})"
            )
        if are_measures(third):
            return others[0]
        others = [k for k in others if k > min(ends) or not _counts_rows_or_time(sheet.text(k))]
    is_named = not _has_no_names(sheet)  # otherwise, the option takes a column's position
    by_name = {(is_named and sheet.header[k]) or str(k + 1): k for k in others}
    name = options.chosen_weight(sheet.name, list(by_name), lambda name: sheet.text(by_name[name]))
    return None if name is None else sheet.place(name)


def _has_no_names(sheet: Sheet) -> bool:
    """Whether the header is missing, or only numbers the columns, as V1, V2, V3 does."""
    return all(_NUMBERED.fullmatch(plain(name)) for name in sheet.header)


def _filled(sheet: Sheet) -> list[int]:
    """The columns that have a name or any content, apart from an index."""
    start, is_named = int(plain(sheet.header[0]) in _INDEX), not _has_no_names(sheet)
    places = range(start, len(sheet.header))
    return [k for k in places if (is_named and sheet.header[k]) or any(sheet.text(k))]


def _stated_rate(sheet: Sheet, options: Options) -> int | None:
    if options.weight in ("auto", None):
        return None
    weight = str(options.weight).strip()
    if weight.isdecimal() and (_has_no_names(sheet) or weight not in sheet.header):
        return _place(sheet, int(weight), "weight")
    return sheet.header.index(weight) if weight in sheet.header else _place(sheet, weight, "weight")


def _is_usual(sheet: Sheet, filled: list[int]) -> bool:
    """Whether the table has no header, and its columns can be the usual `from to rate`.

    That leaves out the rows `time i j` of a log of contacts, and the rows of an adjacency list.
    """
    if len(filled) != 3 or not _has_no_names(sheet):
        return False
    first, second, third = map(sheet.text, filled)
    if are_times(first) != are_times(second) or any(len(r.cells) <= filled[2] for r in sheet.rows):
        return False
    a, b, c = set(first), set(second), set(third)
    is_closer = len(b & c) / len(b | c) > 2 * len(a & b) / len(a | b)
    has_nodes = is_closer and len(b & c) >= (2 if a.isdisjoint(b | c) else _MANY)
    return not has_nodes and (are_measures(third) or are_times(third))


def _able_to_hold_nodes(sheet: Sheet, places: list[int]) -> list[int]:
    """These columns, without those of dates, and those of two flags that are no node's names."""
    values = {k: set(sheet.text(k)) for k in places}

    def is_able(place: int) -> bool:
        own, others = values[place], (values[k] for k in places if k != place)
        has_flags = {TRUTHS.get(cell.casefold(), cell) for cell in own - BLANKS} == {"0", "1"}
        has_dates = are_times(list(own)) and not any(map(is_number, own))
        return not (has_dates or (has_flags and all(map((own - BLANKS).isdisjoint, others))))

    return list(filter(is_able, places))


def _counts_rows_or_time(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
    never_falls = len(numbers) == len(cells) and numbers == sorted(numbers)
    return are_times(cells) or (never_falls and numbers[0] < numbers[-1])


def _has_lists(nodes: list[str], neighbours: list[str]) -> bool:
    """Whether cells such as "Ann; Bo" list names that stand alone in the column of nodes."""
    known = set(nodes)
    lists = [names for cell in set(neighbours) - known if (names := re.split("[;,|]", cell))[1:]]
    return 2 * sum(known.issuperset(map(str.strip, names)) for names in lists) > len(lists)


def _request(sheet: Sheet, cause: str) -> InputError:
    """The request for the option `columns`, which lists every column with a few of its values."""
    places = range(min(len(sheet.header), MOST_COMPARED))
    values = {k: [x for x in dict.fromkeys(sheet.text(k)) if x not in BLANKS][:3] for k in places}
    listed = [
        f"{sheet.title(k)} has {', '.join(map(shown, values[k])) or 'nothing'}" for k in places
    ]
    listed += ["and so on"] * (len(places) < len(sheet.header))
    numbers = sum(any(map(is_measure, each)) for each in values.values())
    weight = " If a further column holds numbers, give the option weight too." if numbers else ""
    matrix = " If it is a matrix, keep one column of names, and the same names in its first row."
    return InputError(
        f"{sheet.name}: {cause}; give the option columns, with the names or positions of the "
        f"columns that hold an edge's ends, or a node and all its neighbours.{weight} "
        f"In this table, {'; '.join(listed)}.{matrix if numbers > 2 else ''}"
    )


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
