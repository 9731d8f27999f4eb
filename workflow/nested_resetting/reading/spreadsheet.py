"""Tables as people save them: any common delimiter, with or without a header or an index."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.files import TOP
from nested_resetting.reading.numbers import decimal_mark, is_number, number

DELIMITERS = "\t;|, "
HEADER_WITHIN = 100  # rows
MAX_COLUMNS = 100_000
_MOST_IN_COMMENT = 1000  # cells; a comment may turn out to be a header or an edge
MOST_COMPARED = 30  # columns that are searched for a header, or listed in a message
MARKS = ("#", "%", "//")
_QUOTED = re.compile(r'(?<![^\t;|, \n])"[^"\n]*+"')


class Row(NamedTuple):
    line: int
    cells: list[str]
    marked: bool = False  # it begins as a comment does

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


@dataclass
class Sheet:
    """A table's header, which is empty if there is none, and the rows below it, all as text."""

    name: str
    delimiter: str
    header: list[str]
    rows: list[Row]
    above: list[Row] = field(default_factory=list)

    def fault(self, row: Row, cause: str) -> InputError:
        return InputError(f"{self.name}, row {row.line}: {cause}")

    def refusal(self, cause: str) -> InputError:
        """An error about the table as a whole, which shows the user its first rows."""
        first = [row.cells for row in self.rows[:3]]
        if self.header != positions(len(self.header)):
            first.insert(0, self.header)
        rows = ", ".join(shown(self.delimiter.replace("\t", " ").join(cells)) for cells in first)
        return InputError(f"{self.name}: {cause}. Its first rows are {rows}")

    def title(self, place: int) -> str:
        """How a message calls a column, as in "column 2 ('sender')"."""
        name = self.header[place] if place < len(self.header) else ""
        return f"column {place + 1}" + (f" ({shown(name)})" if name.strip("0123456789") else "")

    def place(self, column: str) -> int | None:
        wanted = plain(column)
        places = [k for k, name in enumerate(self.header) if plain(name) == wanted]
        if len(places) > 1:
            raise InputError(f"{self.name}: the column {column!r} is repeated")
        return places[0] if places else None

    def text(self, place: int) -> list[str]:
        return [row.cell(place) for row in self.rows]

    def numbers(self, place: int, what: str, advice: str = "") -> list[float]:
        mark, values = decimal_mark(self.text(place), self.delimiter), []
        for row in self.rows:
            try:
                values.append(number(row.cell(place), mark))
            except InputError as error:
                raise self.fault(row, f"the {what} {error}{advice}") from None
        return values

    def check_width(self) -> None:
        """Refuse rows that are wider than the header, unless R has put a row number first."""
        width = max(place for place, name in enumerate(self.header) if name) + 1
        wide = [row for row in self.rows if any(row.cells[width:])]
        if wide and len(wide) == len(self.rows) and self._has_row_numbers(width):
            self.header = ["", *self.header]
        elif wide:
            raise self.fault(
                wide[0], "more cells than the header has; is a decimal comma unquoted?"
            )

    def _has_row_numbers(self, width: int) -> bool:
        index = self.text(0)
        numbered = all(map(str.isdigit, index)) and len(set(index)) == len(index)
        split = self.delimiter == "," and all(row.cells[-1].isdigit() for row in self.rows)
        return numbered and not split and all(len(row.cells) == width + 1 for row in self.rows)


def positions(width: int) -> list[str]:
    """What stands in for the header of a table that has none."""
    return [str(k + 1) for k in range(width)]


def plain(name: str) -> str:
    """A column's name, whatever its letter case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def sheet_with(name: str, text: str, *choices: Sequence[str]) -> Sheet | None:
    """The table whose header has all the names in one of `choices`, or None.

    The header is sought among the first rows, and may be written as a comment.
    """
    for marked in (False, True):
        for delimiter in DELIMITERS:
            top = list(islice(rows_in(name, text[:TOP], delimiter), HEADER_WITHIN))
            for k, row in enumerate(top):
                names = [cell for cell in row.cells if cell not in MARKS or not marked]
                found = set(map(plain, names))
                if row.marked != marked or not any(found.issuperset(each) for each in choices):
                    continue
                data = [other for other in top if not other.marked]
                if marked and not (data and data[0].line > row.line):
                    continue
                if (marked or delimiter == " ") and not _fits(names, top[k + 1 :]):
                    continue
                return Sheet(
                    name, delimiter, names, list(rows_in(name, text, delimiter))[k + 1 :], top[:k]
                )
    return None


def bare_sheet(name: str, text: str) -> Sheet:
    """The table with no header chosen yet. It begins at the first row with several cells."""
    rows = list(rows_in(name, text, delimiter := _delimiter(name, text)))
    start = next((k for k, row in enumerate(rows) if row.marked or any(row.cells[1:])), len(rows))
    return Sheet(name, delimiter, [], rows[start:], rows[:start])


def _fits(names: list[str], below: list[Row]) -> bool:
    """Whether the names line up with the cells below them, as words of prose would not."""
    return any(len(row.cells) - len(names) in (0, 1) for row in below if not row.marked)


def _delimiter(name: str, text: str) -> str:
    """The first delimiter that parts at least half of the rows, outside of any quotes."""
    start = text[: text.find("\n", TOP) + 1 or None]
    start = _QUOTED.sub(lambda cell: re.sub("[\t;|,]", ".", cell[0]), start)

    @cache
    def top(delimiter: str) -> list[Row]:
        rows = list(islice(rows_in(name, start, delimiter), 2 * HEADER_WITHIN))
        return [row for row in rows if not row.marked] or rows

    def spaced(row: Row) -> bool:
        are_numbers = all(is_number(cell) and not cell.endswith(",") for cell in row.cells[:-1])
        are_words = len(row.cells) > 2 and not re.search("[;|,]", "".join(row.cells[:-1]))
        has_ends = are_numbers or (are_words and "\t" not in start)
        return len(row.cells) > 1 and has_ends and is_number(row.cells[-1])

    if all(map(spaced, top(" "))):
        return " "
    for delimiter in DELIMITERS:
        if sum(len(row.cells) > 1 for row in top(delimiter)) >= len(top(delimiter)) / 2:
            return delimiter
    raise InputError(f"{name}: found no columns; an edge list has two names in each row")


def rows_in(name: str, text: str, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """Empty rows are passed over. A quoted cell may span lines, unless it is in a comment."""
    each: Iterable[str] = text.split("\n")
    if delimiter == " ":
        each = (line.replace("\t", " ").strip(" ") for line in each)
    lines = enumerate(each, first_line)
    for count, line in lines:
        if not line:
            continue
        marked = line.lstrip().startswith(MARKS)
        if '"' not in line:
            cells = line.split(delimiter.strip(" ") or None, MAX_COLUMNS)
        else:
            more = () if marked else (f"\n{later}" for _, later in lines)
            try:
                cells = next(
                    csv.reader(chain([line], more), delimiter=delimiter, skipinitialspace=True)
                )
            except csv.Error as error:
                raise InputError(f"{name}, row {count}: {error}; is a quote left open?") from None
        if marked:
            cells = cells[:_MOST_IN_COMMENT]
        elif len(cells) > MAX_COLUMNS:
            raise InputError(f"{name}, row {count}: the limit is {MAX_COLUMNS:,} columns")
        if any(cells := [cell.strip() for cell in cells]):
            yield Row(count, cells, marked)
