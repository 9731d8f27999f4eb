"""Tidy CSV tables: every number that a figure shows."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nested_resetting.storage.atomic import PathName, write_text

Table = dict[str, NDArray[Any]]

# These columns hold names, even where they look like numbers.
TEXT_COLUMNS = {"node", "other", "copies", "panel", "walker"}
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


def write_tables(paths: Mapping[str, PathName], tables: Mapping[str, Table]) -> None:
    for name, path in paths.items():
        write_table(path, tables[name])


def read_table(path: PathName) -> Table:
    with open(path, encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return {name: _column(name, [row[k] for row in rows]) for k, name in enumerate(header)}


def _cells(column: NDArray[Any]) -> list[Any]:
    if column.dtype.kind == "U":
        return [f"'{cell}" if cell.startswith(_ESCAPED) else cell for cell in column.tolist()]
    return list((column.astype(int) if column.dtype == bool else column).tolist())


def _column(name: str, cells: list[str]) -> NDArray[Any]:
    if name in TEXT_COLUMNS:
        return np.array([cell.removeprefix("'") for cell in cells])
    integral = all(cell.lstrip("-").isdigit() for cell in cells)
    return np.array(cells, dtype=np.int64 if integral else np.float64)
