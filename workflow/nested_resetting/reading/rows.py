"""From the rows of an edge list to arrays, in little more memory than those take."""

import io
import re
import warnings
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.model.edges import Numbering
from nested_resetting.reading.headers import continued
from nested_resetting.reading.links import Links, check_size
from nested_resetting.reading.numbers import BLANKS, TRUTHS, decimal_mark, without_point
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import MARKS, Row, Sheet
from nested_resetting.validation import Integers

# A column of this name makes a row go both ways, if it has one of these words.
_BOTH_WAYS = {"type": ("undirected", "mutual"), "directed": ("false", "no", "0")}
_LEADING_ZERO = re.compile(r"0(?<![0-9.]0)[0-9]")  # 007 is another name than 7


@dataclass(frozen=True)
class Layout:
    ends: list[int]  # the places of these columns
    rate: int | None
    undirected: bool  # as a comment has declared
    copying: bool  # the header says that the first end copies the second


class Collector:
    """Collects the edges of a table, part by part. `top` is the part that showed the layout."""

    def __init__(self, top: Sheet, layout: Layout, options: Options, notes: list[str]) -> None:
        self._top, self._layout, self._notes = top, layout, notes
        self._advice = (
            "" if options.strict else "; or give the option weight, as another column or as none"
        )
        self._is_strict, self._numbers = options.strict, Numbering()
        self._parts: list[tuple[np.ndarray, ...]] = []  # lines, ends, weights and undirected
        places = {top.place(name): words for name, words in _BOTH_WAYS.items()}
        self._kinds = {place: words for place, words in places.items() if place is not None}
        rates = [] if layout.rate is None else top.text(layout.rate)
        self._has_points = not rates or decimal_mark(rates, top.delimiter) == "."

    def add_rows(self, sheet: Sheet) -> None:
        """Add the edges row by row, which is slow but can name the line of a fault."""
        ends, rate = [], self._layout.rate
        for row in sheet.rows:
            try:
                ends += [self._numbers[row.cell(place)] for place in self._layout.ends]
            except InputError as error:
                is_empty = not all(map(row.cell, self._layout.ends))
                advice = "; delete that row if it stands for no edge" if is_empty else ""
                raise sheet.fault(row, f"{error}{advice}") from None
        if rate is not None and not self._is_strict:
            for row in sheet.rows:
                self._spell_rate(row, rate)
        weights = None if rate is None else sheet.numbers(rate, "rate", self._advice)
        kinds = {place: sheet.text(place) for place in self._kinds}
        self._add(np.array([row.line for row in sheet.rows], np.int64), ends, weights, kinds)

    def add_text(self, text: str, first_line: int) -> None:
        """Add a later part of the table: all at once if its rows are plain, or else row by row."""
        with suppress(ValueError):
            self._add_numbers(text, first_line)
            return
        with suppress(ValueError):
            self._add_columns(self._columns(text), first_line)
            return
        ends, known = self._layout.ends, self._numbers.of_name
        self.add_rows(continued(self._top, text, first_line, ends, known))

    def links(self) -> Links:
        lines, ends, weights, undirected = map(np.concatenate, zip(*self._parts, strict=True))
        top, rate = self._top, self._layout.rate
        name, (first, second) = top.name, map(top.title, self._layout.ends)
        rates = "every rate 1" if rate is None else f"the rates in {top.title(rate)}"
        nodes, ends = _with_whole_names(self._numbers.of_name, ends)
        return Links(
            nodes=nodes,
            ends=ends,
            weights=weights,
            undirected=undirected,
            where=lambda k: f"{name}, row {lines[k]}",
            notes=self._notes,
            form="an edge list",
            roles=f"with the ends in {first} and {second}, and {rates}",
            copying=self._layout.copying,
        )

    def _spell_rate(self, row: Row, rate: int) -> None:
        """In a list of all pairs, a tie may be true or false, and blank from a node to itself."""
        first, second = map(row.cell, self._layout.ends)
        if rate < len(row.cells):
            cell = row.cells[rate]
            is_idle = first == second and cell in BLANKS
            row.cells[rate] = "0" if is_idle else TRUTHS.get(cell.casefold(), cell)

    def _add_numbers(self, text: str, first_line: int) -> None:
        """The fastest way, for rows of bare numbers. Any other text raises a ValueError."""
        gap, ends, rate = self._top.delimiter, self._layout.ends, self._layout.rate
        is_plain = re.fullmatch(f"[0-9.\n\t{gap}]*", text) and not _LEADING_ZERO.search(text)
        if not (is_plain and text.strip() and self._has_points) or self._kinds:
            raise ValueError
        types = ",".join("i8" if k in ends else "f8" for k in range(len(self._top.header)))
        with warnings.catch_warnings(action="error"):  # before 2.3, NumPy only warns of a node 1.5
            table = np.loadtxt(io.StringIO(text), types, delimiter=gap.strip(" ") or None, ndmin=1)
        if len(table) != text.removesuffix("\n").count("\n") + 1:
            raise ValueError
        values = np.column_stack([table[f"f{place}"] for place in ends]).ravel()
        weights = None if rate is None else table[f"f{rate}"].copy()
        numbers = self._numbers.of_integers(values)
        self._add(first_line + np.arange(len(table)), numbers, weights, {})

    def _columns(self, text: str) -> list[list[str]]:
        """The text split into columns. Quotes, comments and uneven rows raise a ValueError.

        While the cells are split, a null character, which no text holds, marks each line's end.
        """
        gap, width = self._top.delimiter, len(self._top.header)
        lines = text.removesuffix("\n")
        cells = lines.replace("\n", f"{gap}\0{gap}").split(gap.strip(" ") or None)
        count = lines.count("\n") + 1
        is_plain = not any(mark in text for mark in ('"', *MARKS))
        alike = len(cells) + 1 == count * (width + 1) and set(cells[width :: width + 1]) <= {"\0"}
        if not (is_plain and alike):
            raise ValueError
        return [cells[place :: width + 1] for place in range(width)]

    def _add_columns(self, columns: list[list[str]], first_line: int) -> None:
        first, second = (columns[place] for place in self._layout.ends)
        weights = None
        if self._layout.rate is not None:
            weights = np.array(rates := columns[self._layout.rate], np.float64)
            if not (self._has_points and np.isfinite(weights).all()) or "_" in "".join(rates):
                raise ValueError
        names = first + second
        names[::2], names[1::2] = first, second
        ends = np.fromiter(map(self._numbers.__getitem__, names), np.int64, len(names))
        kinds = {place: columns[place] for place in self._kinds}
        self._add(first_line + np.arange(len(first)), ends, weights, kinds)

    def _add(
        self, lines: np.ndarray, ends: object, weights: object, kinds: dict[int, list[str]]
    ) -> None:
        check_size(self._top.name, len(lines) + sum(len(part[0]) for part in self._parts))
        undirected = np.full(len(lines), self._layout.undirected)
        for place, words in self._kinds.items():
            undirected |= np.array(
                [cell.strip().casefold() in words for cell in kinds[place]], bool
            )
        rates = np.ones(len(lines)) if weights is None else np.asarray(weights, np.float64)
        self._parts.append((lines, np.asarray(ends, np.int64).reshape(-1, 2), rates, undirected))


def _with_whole_names(nodes: dict[str, int], ends: Integers) -> tuple[dict[str, int], Integers]:
    """Join the nodes 4 and 4.0 if one column has only the first spelling, and the other the second.

    pandas writes a column in that way once it has had an empty cell.
    """
    names = list(nodes)
    for plain, pointed in (ends.T, ends.T[::-1]):
        if all(without_point(names[k]) != names[k] for k in pointed) and all(
            names[k].isdecimal() for k in plain
        ):
            joined = {name: k for k, name in enumerate(dict.fromkeys(map(without_point, names)))}
            return joined, np.array([joined[without_point(name)] for name in names])[ends]
    return nodes, ends
