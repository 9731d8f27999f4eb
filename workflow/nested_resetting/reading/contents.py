"""What the columns of a table hold, and how that compares between two of them."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from nested_resetting.reading.columns import has_no_names
from nested_resetting.reading.numbers import BLANKS, is_number, without_point
from nested_resetting.reading.spreadsheet import MOST_COMPARED, Sheet, plain

_TIMES = re.compile(
    r"t|ts|timestamp|datetime|unixts|(start|end|begin|stop)?(time|date|year)|"
    r"minute|hour|day|week|month|wave|onset|terminus"
)
_BOOKKEEPING = re.compile(  # such a column may hold nodes, but more often it does not
    r"(edge|row|tie|link|event|message|record|case)?(id|no|nr|number|index|key)|"
    r"start|end|begin|stop|period|step|round|layer|count|n|freq|frequency|strength"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{4}.*|\d\d?:\d\d(:\d\d.*)?")
_SINCE_1970 = re.compile(r"([6-9]\d{8}|1\d{9}|2[01]\d{8})(\d{3}|\d{6}|\d{9}|\.\d*)?")
_LETTERS = (("i", "j"), ("u", "v"), ("a", "b"), ("x", "y"))
MOST_CELLS = 600_000  # that are looked at


@dataclass(eq=False)
class Column:
    """The first cells of one column, and what they suggest about its role."""

    place: int
    title: str  # for messages
    name: str  # in lower case and without punctuation; empty if the table has no names
    cells: list[str]

    @property
    def stem(self) -> str:
        """The column's name without its number, as "friend" for friend2, or else nothing."""
        return re.sub(r"\d+", "", self.name) if re.search(r"\d", self.name) else ""

    @property
    def is_named_time(self) -> bool:
        return bool(_TIMES.fullmatch(self.name))

    @property
    def is_named_bookkeeping(self) -> bool:
        return bool(_BOOKKEEPING.fullmatch(self.name))

    @property
    def is_bookkeeping(self) -> bool:
        """Whether its name or its content suggests ids of rows, times or counts."""
        return self.is_named_bookkeeping or self.has_times or (self.is_unique and self.never_falls)

    @cached_property
    def values(self) -> Counter[str]:
        return Counter(cell for cell in self.cells if cell not in BLANKS)

    @cached_property
    def numbers(self) -> list[float]:
        """The cells as numbers, or an empty list unless every cell is a plain number."""
        is_plain = all(re.fullmatch(r"\d++\.?\d*+", cell) for cell in self.values)
        is_plain = is_plain and self.values.total() == len(self.cells)
        return list(map(float, self.cells)) if is_plain else []

    @cached_property
    def is_numeric(self) -> bool:
        return all(map(is_number, self.values))

    @cached_property
    def is_full(self) -> bool:
        return all(self.cells)

    @property
    def is_unique(self) -> bool:
        return len(self.values) == len(self.cells)

    @cached_property
    def has_dates(self) -> bool:
        return all(map(_DATE.fullmatch, self.cells))

    @cached_property
    def has_times(self) -> bool:
        return self.has_dates or all(map(_SINCE_1970.fullmatch, self.cells))

    @cached_property
    def has_fractions(self) -> bool:
        return self.is_numeric and any(re.search(r"[.,]0*[1-9]", cell) for cell in self.values)

    @cached_property
    def never_falls(self) -> bool:
        """Whether its numbers grow from row to row, as row numbers and times do."""
        return len(set(self.numbers)) > 2 and self.numbers == sorted(self.numbers)

    def is_named_like(self, other: "Column") -> bool:
        """Whether the header makes a pair of the two, as in node1 and node2, or in i and j."""
        return (self.name, other.name) in _LETTERS or self.stem == other.stem != ""

    def shared(self, other: "Column") -> int:
        """How many values both columns have."""
        return len(self.values.keys() & other.values.keys())

    def likeness(self, other: "Column") -> float:
        """The fraction of all their values that both columns have (the Jaccard index)."""
        shared = self.shared(other)
        return shared and shared / (len(self.values) + len(other.values) - shared)

    def loops(self, other: "Column") -> int:
        """The number of rows in which both columns agree, which as ends would be self-loops."""
        return sum(a == b and a not in BLANKS for a, b in zip(self.cells, other.cells, strict=True))

    def avoids(self, other: "Column") -> bool:
        """Whether they agree in at most half as many rows as they would by chance."""
        by_chance = sum(count * other.values[value] for value, count in self.values.items())
        return 2 * self.loops(other) * len(self.cells) <= by_chance


def columns_of(sheet: Sheet) -> list[Column]:
    """The first columns of a table, each with the cells of the first rows."""
    header, is_named = sheet.header[:MOST_COMPARED], not has_no_names(sheet)
    rows = sheet.rows[: MOST_CELLS // len(header)]
    columns = []
    for k, name in enumerate(header):
        cells = [without_point(row.cell(k)) for row in rows]
        columns.append(Column(k, sheet.title(k), plain(name) if is_named else "", cells))
    return columns


def describe(x: Column, y: Column, a: Column, b: Column) -> bool:
    """Whether x and y say something about the nodes in a and b, such as their names or classes."""
    if {x, y} & {a, b}:
        return False
    said: dict[str, str] = {}
    pairs = zip(a.cells + b.cells, x.cells + y.cells, strict=True)
    is_consistent = all(said.setdefault(node, value) == value for node, value in pairs)
    return is_consistent and len(said) <= 1.5 * len(a.cells)  # some nodes must have recurred
