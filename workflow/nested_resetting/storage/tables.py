"""Tidy CSV tables: every number that a figure shows."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nested_resetting.errors import InputError
from nested_resetting.storage.atomic import PathName, write_text

Table = dict[str, NDArray[Any]]
Tables = Mapping[str, Table]

# These columns hold names, even where they look like numbers.
TEXT_COLUMNS = {"node", "other", "copies", "panel", "walker", "message"}
# A spreadsheet would run a cell that starts like a formula; an apostrophe marks it as text.
_ESCAPED = ("=", "+", "-", "@", "'")


def table(**columns: ArrayLike) -> Table:
    """Columns broadcast to one length; a single value fills its column."""
    arrays = np.broadcast_arrays(*(np.asarray(column) for column in columns.values()))
    return {name: array.ravel() for name, array in zip(columns, arrays, strict=True)}


def stacked(tables: Iterable[Table]) -> Table:
    parts = list(tables)
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def rows_where(data: Table, **values: object) -> Table:
    keep = np.logical_and.reduce([data[name] == value for name, value in values.items()])
    return {name: column[keep] for name, column in data.items()}


def write_table(path: PathName, data: Table) -> None:
    """Floats are written with the fewest digits that read back exactly."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(data)
    writer.writerows(zip(*(_cells(column) for column in data.values()), strict=True))
    write_text(path, text.getvalue())


def read_table(path: PathName) -> Table:
    try:
        with open(path, encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        return {name: _column(name, [row[k] for row in rows]) for k, name in enumerate(header)}
    except (ValueError, IndexError, csv.Error) as error:
        raise InputError(f"{path} is damaged ({error}): delete it, and it is made again") from None


def read_tables(paths: Iterable[PathName]) -> Tables:
    """By the names of their files. Each is read when first used, since some are very large."""
    return _OnDemand({Path(path).stem: path for path in paths})


class _OnDemand(Mapping[str, Table]):
    def __init__(self, paths: dict[str, PathName]) -> None:
        self._paths, self._read = paths, cache(read_table)

    def __getitem__(self, name: str) -> Table:
        return self._read(str(self._paths[name]))

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)


def _cells(column: NDArray[Any]) -> list[Any]:
    if column.dtype.kind == "U":
        return [f"'{cell}" if cell.startswith(_ESCAPED) else cell for cell in column.tolist()]
    return list((column.astype(int) if column.dtype == bool else column).tolist())


def _column(name: str, cells: list[str]) -> NDArray[Any]:
    if name in TEXT_COLUMNS:
        return np.array([cell.removeprefix("'") for cell in cells], dtype=str)
    integral = all(cell.lstrip("-").isdigit() for cell in cells)
    return np.array(cells, dtype=np.int64 if integral else np.float64)
