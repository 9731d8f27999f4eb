"""Tidy CSV tables: every number that a figure shows."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nested_resetting.errors import InputError, entry, shown
from nested_resetting.storage.arrays import storable
from nested_resetting.storage.atomic import PathName, write_text

Table = dict[str, NDArray[Any]]
Tables = Mapping[str, Table]

# An apostrophe marks a cell as text, as it does in a spreadsheet. A cell gets one if a spreadsheet
# would run it as a formula, or if its whole column would otherwise be read back as numbers.
_ESCAPED = ("=", "+", "-", "@", "'")
# In these columns, other programs are to read a node's name as it is. So names that look like
# numbers are marked by the quotes of CSV instead.
_NAME_COLUMNS = {"node", "other", "copies"}


def table(**columns: ArrayLike) -> Table:
    """A table with these columns, which are broadcast against each other and then flattened.

    So a single value fills its column. A column holds either numbers or text. None stands for a
    missing value, and becomes NaN among numbers and "" among text.
    """
    arrays = np.broadcast_arrays(*(_as_column(*column) for column in columns.items()))
    return {name: array.ravel() for name, array in zip(columns, arrays, strict=True)}


def stacked(tables: Iterable[Table]) -> Table:
    """One table with the rows of several tables that have the same columns."""
    parts = [{name: _as_column(name, part[name]) for name in part} for part in tables]
    if not parts or any(part.keys() != parts[0].keys() for part in parts):
        found = list({", ".join(sorted(part)): None for part in parts})
        raise InputError(f"stacked needs tables with the same columns, got {shown(found)}")
    return {name: _one_below_another(name, [part[name] for part in parts]) for name in parts[0]}


def rows_where(data: Table, **values: object) -> Table:
    """The rows whose columns have these values, as in `rows_where(data, length=8)`.

    The number 2 and the text "2" find each other, since a node's name may be either.
    """
    keep = np.logical_and.reduce([_equal(data[name], value) for name, value in values.items()])
    return {name: column[keep] for name, column in data.items()}


def _equal(column: NDArray[Any], value: Any) -> Any:
    if column.dtype.kind == "U" and isinstance(value, Real):
        return column == str(value)
    if column.dtype.kind in "biuf" and isinstance(value, str):
        numbers = _as_numbers([value])
        return np.zeros(len(column), bool) if numbers is None else column == numbers[0]
    return column == value


def _as_column(name: object, values: Any) -> NDArray[Any]:
    """The values as an array that a CSV file gives back: of real numbers, or of text."""
    column = storable(f"the column {name!r}", values, has_gaps=True)
    if not isinstance(name, str):
        raise InputError(f"the name of a column must be text, got {shown(name)}")
    if column.dtype.kind not in "biufU":
        raise InputError(f"the column {name!r} must hold real numbers or text, not {column.dtype}")
    return column


def _one_below_another(name: str, parts: list[NDArray[Any]]) -> NDArray[Any]:
    # A part that has only missing values has no type of its own.
    given = [part for part in parts if part.dtype.kind != "f" or not np.isnan(part).all()]
    if len(is_text := {part.dtype.kind == "U" for part in given if part.size}) > 1:
        raise InputError(f"the column {name!r} holds numbers in one table, and text in another")
    if is_text == {True}:
        parts = [part if part.dtype.kind == "U" else np.full(part.shape, "") for part in parts]
    return np.concatenate(parts)


def write_table(path: PathName, data: Table) -> None:
    """Write a table as CSV. Floats get the fewest digits that read back exactly."""
    shapes = {np.shape(column) for column in data.values()} if isinstance(data, Mapping) else set()
    if len(shapes) != 1 or len(shapes.pop()) != 1:
        raise InputError(
            f"{path} needs columns of equal length, as `table` makes; got {shown(data)}"
        )
    columns = [_cells(name, _as_column(name, values)) for name, values in data.items()]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(data)
    quoting: Any = csv.QUOTE_NONNUMERIC if any(map(_needs_quotes, columns)) else csv.QUOTE_MINIMAL
    csv.writer(text, lineterminator="\n", quoting=quoting).writerows(zip(*columns, strict=True))
    write_text(path, text.getvalue())


def read_table(path: PathName) -> Table:
    try:
        with open(path, encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
            file.seek(0)
            quoted = _quoted_in_first_row(file)
        return {
            name: _column([row[k] for row in rows], k in quoted if rows else name in _NAME_COLUMNS)
            for k, name in enumerate(header)
        }
    except (ValueError, IndexError, csv.Error) as error:
        raise InputError(f"{path} is damaged ({error}): delete it, and it is made again") from None


def read_tables(paths: Iterable[PathName]) -> Tables:
    """The tables, by their files' names. Each is read when first used, as some are very large."""
    return _OnDemand({Path(path).stem: path for path in paths})


class _OnDemand(Mapping[str, Table]):
    def __init__(self, paths: dict[str, PathName]) -> None:
        self._paths, self._read = paths, cache(read_table)

    def __getitem__(self, name: str) -> Table:
        return self._read(str(entry(self._paths, name, "table")))

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)


def _cells(name: str, column: NDArray[Any]) -> list[Any]:
    cells = list((column.astype(int) if column.dtype == bool else column).tolist())
    if column.dtype.kind != "U":
        return cells
    ambiguous = name not in _NAME_COLUMNS and _as_numbers(cells) is not None
    return [f"'{cell}" if ambiguous or cell.startswith(_ESCAPED) else cell for cell in cells]


def _needs_quotes(cells: list[Any]) -> bool:
    """Whether this is text that would come back as numbers, or as several rows, without quotes."""
    is_text = bool(cells) and isinstance(cells[0], str)
    return is_text and (_as_numbers(cells) is not None or any("\r" in cell for cell in cells))


def _quoted_in_first_row(lines: Iterator[str]) -> set[int]:
    next(csv.reader(lines))
    with suppress(ValueError, StopIteration):  # there is text without quotes, or there is no row
        row = next(csv.reader(lines, quoting=csv.QUOTE_NONNUMERIC))
        return {k for k, cell in enumerate(row) if isinstance(cell, str)}
    return set()


def _column(cells: list[str], is_text: bool) -> NDArray[Any]:
    """The column that these cells make. It holds numbers if it can, unless it `is_text`."""
    if not is_text and (numbers := _as_numbers(cells)) is not None:
        return numbers
    return np.array([cell.removeprefix("'") for cell in cells], dtype=str)


def _as_numbers(cells: list[str]) -> NDArray[Any] | None:
    for kind in (np.int64, np.uint64, np.float64):
        with suppress(ValueError, OverflowError):
            return np.array(cells, dtype=kind)
    return None
