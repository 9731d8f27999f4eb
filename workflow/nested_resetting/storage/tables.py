"""Tidy CSV tables: every number that a figure shows."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nested_resetting.errors import InputError, entry, shown
from nested_resetting.storage.atomic import PathName, write_text

Table = dict[str, NDArray[Any]]
Tables = Mapping[str, Table]

# These columns hold the names of nodes, even where the names look like numbers.
NAME_COLUMNS = {"node", "other", "copies"}
# An apostrophe marks a cell as text, as it does in a spreadsheet. A cell gets one if a spreadsheet
# would run it as a formula, or if its whole column would otherwise be read back as numbers.
_ESCAPED = ("=", "+", "-", "@", "'")


def table(**columns: ArrayLike) -> Table:
    """A table with these columns, which are broadcast against each other and then flattened.

    So a single value fills its column. A column holds either numbers or text.
    """
    arrays = np.broadcast_arrays(*(np.asarray(column) for column in columns.values()))
    return {name: array.ravel() for name, array in zip(columns, arrays, strict=True)}


def stacked(tables: Iterable[Table]) -> Table:
    """One table with the rows of several tables that have the same columns."""
    parts = list(tables)
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def rows_where(data: Table, **values: object) -> Table:
    """The rows whose columns have these values, as in `rows_where(data, length=8)`."""
    keep = np.logical_and.reduce([data[name] == value for name, value in values.items()])
    return {name: column[keep] for name, column in data.items()}


def write_table(path: PathName, data: Table) -> None:
    """Write a table as CSV. Floats get the fewest digits that read back exactly."""
    shapes = {np.shape(column) for column in data.values()} if isinstance(data, Mapping) else set()
    if len(shapes) != 1 or len(shapes.pop()) != 1:
        raise InputError(
            f"{path} needs columns of equal length, as `table` makes; got {shown(data)}"
        )
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(data)
    writer.writerows(zip(*(_cells(*column) for column in data.items()), strict=True))
    write_text(path, text.getvalue())


def read_table(path: PathName) -> Table:
    try:
        with open(path, encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        return {name: _column(name, [row[k] for row in rows]) for k, name in enumerate(header)}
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


def _cells(name: str, values: ArrayLike) -> list[Any]:
    column = np.asarray(values)
    cells = list((column.astype(int) if column.dtype == bool else column).tolist())
    if column.dtype.kind not in "UTO" or not all(isinstance(cell, str) for cell in cells):
        return cells
    ambiguous = name not in NAME_COLUMNS and _as_numbers(cells) is not None
    return [f"'{cell}" if ambiguous or cell.startswith(_ESCAPED) else cell for cell in cells]


def _column(name: str, cells: list[str]) -> NDArray[Any]:
    """The column that these cells make. It holds text unless all of its cells are numbers."""
    if name not in NAME_COLUMNS and (numbers := _as_numbers(cells)) is not None:
        return numbers
    return np.array([cell.removeprefix("'") for cell in cells], dtype=str)


def _as_numbers(cells: list[str]) -> NDArray[Any] | None:
    for kind in (np.int64, np.float64):
        with suppress(ValueError, OverflowError):
            return np.array(cells, dtype=kind)
    return None
