"""Numbers as spreadsheets write them, with either decimal mark and with grouped digits."""

import re
from collections import Counter
from collections.abc import Iterable

from nested_resetting.errors import InputError, shown

_PLAIN = re.compile(r"[+-]?(\d++[.,]?\d*+|[.,]\d++)([eE][+-]?\d++)?")
_GROUPED = re.compile(  # 1 250 000,5
    r"[+-]?[1-9]\d{0,2}(?P<gap>[.,\s'\u2019])\d{3}((?P=gap)\d{3})*((?!(?P=gap))[.,]\d+)?"
)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")  # 1,250: five quarters, or 1250?
_ZERO = re.compile(r"[+-]?(0++[.,]?0*+|[.,]0++)([eE][+-]?\d++)?")
_AMOUNT = re.compile(r"\W{0,3}\d")
_TIME = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{4}.*|\d\d?:\d\d(:\d\d.*)?"
    r"|(19\d\d|20[0-4]\d)((0[1-9]|1[012])[0-3]\d)?"
    r"|([6-9]\d{8}|1\d{9}|2[01]\d{8})(\d{3}|\d{6}|\d{9}|\.\d*)?"
)
TRUTHS = {"true": "1", "yes": "1", "false": "0", "no": "0"}  # as the rate of a tie
# Programs and spreadsheets in other languages write these for true.
_FLAGS = {
    *TRUTHS,
    "t",
    "y",
    "x",
    "ja",
    "oui",
    "si",
    "sí",
    "wahr",
    "waar",
    "vrai",
    "vero",
    "verdadero",
}
BLANKS = frozenset({"", "-", "NA"})  # where a table has no edge


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell))


def is_zero(cell: str) -> bool:
    return bool(_ZERO.fullmatch(cell))


def without_point(cell: str) -> str:
    """pandas writes the node 4 as 4.0 in a column that has empty cells."""
    return cell[:-2] if cell.endswith(".0") and cell[:-2].isdecimal() else cell


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """The decimal mark of a column, or None if its cells and its delimiter leave that open."""
    clear = [cell for cell in set(cells) if _PLAIN.fullmatch(cell) and not _EITHER.fullmatch(cell)]
    marks = {mark for mark in ".," if any(mark in cell for cell in clear)}
    if not marks and delimiter != ";":
        return "."
    return marks.pop() if len(marks) == 1 else None


def number(cell: str, mark: str | None) -> float:
    if not (cell := cell.replace("\u2212", "-")):
        raise InputError("is missing")
    if (either := _EITHER.fullmatch(cell)) and either["mark"] != mark:
        digits = cell.replace(either["mark"], "")
        raise InputError(f"{cell!r} is ambiguous; write {digits} or {cell}0, whichever is meant")
    if not _PLAIN.fullmatch(plain := cell):
        if not (grouped := _GROUPED.fullmatch(cell)):
            raise InputError(f"must be a number, got {shown(cell)}")
        plain = cell.replace(grouped["gap"], "")
    return float(plain.replace(",", "."))


def is_measure(cell: str) -> bool:
    """Whether the cell might stand for a rate: it is a flag, or begins as 2 Hz, 1/2 or $20 does."""
    is_date = _TIME.fullmatch(cell) and not is_number(cell)
    return bool(_AMOUNT.match(cell) and not is_date) or cell.casefold() in _FLAGS


def are_measures(cells: list[str]) -> bool:
    """Whether most of the cells are. Any others are then faults, which get their own message."""
    return 2 * sum(count for cell, count in Counter(cells).items() if is_measure(cell)) > len(cells)


def are_times(cells: list[str]) -> bool:
    """Whether the cells are years, dates, times of day, or counts of the time since 1970."""
    return bool(cells) and all(map(_TIME.fullmatch, cells))
