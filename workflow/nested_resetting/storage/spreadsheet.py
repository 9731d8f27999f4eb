"""Tables as people save them: any common delimiter, header style and decimal mark."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from os import PathLike

from nested_resetting.storage.text import read_text
from nested_resetting.validation import InputError, shown

DELIMITERS = ",;\t|"
HEADER_WITHIN = 100  # rows
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(  # 1 250 000,5
    r"[+-]?[1-9]\d{0,2}(?P<gap>[.,\s'\u2019])\d{3}((?P=gap)\d{3})*((?!(?P=gap))[.,]\d+)?"
)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")  # 1,250: five quarters, or 1250?


@dataclass(frozen=True)
class Sheet:
    """The wanted columns of a file, as text, with the line on which each row stands."""

    path: str
    delimiter: str
    lines: list[int]
    columns: dict[str, list[str]]

    def fault(self, position: int, cause: str) -> InputError:
        return InputError(f"{self.path}, row {self.lines[position]}: {cause}")

    def text(self, column: str) -> list[str]:
        return self.columns[column]

    def numbers(self, column: str) -> list[float]:
        cells = [cell.replace("\u2212", "-") for cell in self.columns[column]]
        mark = self._decimal_mark(cells)
        values = []
        for position, cell in enumerate(cells):
            try:
                values.append(_number(cell, mark))
            except InputError as error:
                raise self.fault(position, f"the {column} {error}") from None
        return values

    def _decimal_mark(self, cells: list[str]) -> str | None:
        """The mark that the column's clear cases agree on; failing any, what the format implies."""
        clear = [cell for cell in cells if _PLAIN.fullmatch(cell) and not _EITHER.fullmatch(cell)]
        marks = {mark for mark in ".," if any(mark in cell for cell in clear)}
        if not marks and self.delimiter != ";":
            return "."
        return marks.pop() if len(marks) == 1 else None


def read_sheet(path: str | PathLike[str], wanted: Sequence[str], max_rows: int) -> Sheet:
    """Read the wanted columns. Titles, comments, empty rows and other columns are passed over."""
    text = read_text(path)
    delimiter, header_line, header = _find_header(path, text, wanted)
    if repeated := [name for name in wanted if header.count(name) > 1]:
        raise InputError(f"{path}, row {header_line}: the column {repeated[0]!r} is repeated")
    width = max(place for place, name in enumerate(header) if name) + 1
    sheet = Sheet(str(path), delimiter, [], {name: [] for name in wanted})
    for line, cells in _rows(path, text, delimiter):
        if line <= header_line or (cells[0].startswith("#") and not any(cells[1:])):
            continue
        sheet.lines.append(line)
        if len(sheet.lines) > max_rows:
            raise sheet.fault(-1, f"the limit is {max_rows:,} rows")
        if any(cells[width:]):
            raise sheet.fault(-1, "more cells than the header has; is a decimal comma unquoted?")
        for name in wanted:
            place = header.index(name)
            sheet.columns[name].append(cells[place] if place < len(cells) else "")
    return sheet


def _rows(path: object, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, row {line}: {error}; is a quote left open?") from None


def _find_header(path: object, text: str, wanted: Sequence[str]) -> tuple[str, int, list[str]]:
    closest, missing = 1, list(wanted)
    for delimiter in DELIMITERS:
        for line, cells in islice(_rows(path, text[:100_000], delimiter), HEADER_WITHIN):
            names = ["".join(cell.casefold().split()) for cell in cells]
            absent = [name for name in wanted if name not in names]
            if not absent:
                return delimiter, line, names
            if len(absent) < len(missing):
                closest, missing = line, absent
    raise InputError(
        f"{path}, row {closest}: expected a header with the columns {', '.join(wanted)}; "
        f"{missing[0]!r} is missing"
    )


def _number(cell: str, decimal_mark: str | None) -> float:
    if not cell:
        raise InputError("is missing")
    if (either := _EITHER.fullmatch(cell)) and either["mark"] != decimal_mark:
        digits = cell.replace(either["mark"], "")
        raise InputError(f"{cell!r} is ambiguous; write {digits} or {cell}0, whichever is meant")
    if not _PLAIN.fullmatch(plain := cell):
        if not (grouped := _GROUPED.fullmatch(cell)):
            raise InputError(f"must be a number, got {shown(cell)}")
        plain = cell.replace(grouped["gap"], "")
    return float(plain.replace(",", "."))
