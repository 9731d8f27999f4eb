"""Tidy CSV tables: every number that a figure shows."""

from __future__ import annotations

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
from nested_resetting.storage.arrays import require_errors_kept, storable
from nested_resetting.storage.atomic import PathName, write_text

Table = dict[str, NDArray[Any]]
Tables = Mapping[str, Table]

# An apostrophe marks a cell as text, as it does in a spreadsheet. A cell gets one if a spreadsheet
# would run it as a formula, or if its whole column would otherwise be read back as numbers.
_ESCAPED = ("=", "+", "-", "@", "'")
# These columns hold the names of nodes, which other programs are to read as they are. So they are
# text even if they look like numbers. A table that has true numbers in one of them says so by
# quoting its header, and then none of its columns is special.
_NAME_COLUMNS = {"node", "other", "copies"}


def table(**columns: ArrayLike) -> Table:
    """A table with these columns, which are broadcast against each other and then flattened.

    So a single value fills its column. A column holds either numbers or text. None stands for a
    missing value, and becomes NaN among numbers and "" among text.

    >>> from nested_resetting.study import table
    >>> table(n=[1, 2], rate=0.5)
    {'n': array([1, 2]), 'rate': array([0.5, 0.5])}
    """
    arrays = np.broadcast_arrays(*_as_columns(columns).values())
    return {name: array.ravel() for name, array in zip(columns, arrays, strict=True)}


def stacked(tables: Iterable[Table]) -> Table:
    """One table with the rows of several tables that have the same columns.

    >>> from nested_resetting.study import stacked, table
    >>> stacked([table(n=[1, 2]), table(n=3)])
    {'n': array([1, 2, 3])}
    """
    parts = list(map(_as_columns, tables))
    if not parts or any(part.keys() != parts[0].keys() for part in parts):
        found = list({", ".join(sorted(part)): None for part in parts})
        raise InputError(f"stacked needs tables with the same columns, got {shown(found)}")
    return {name: _one_below_another(name, [part[name] for part in parts]) for name in parts[0]}


def rows_where(data: Table, **values: object) -> Table:
    """The rows whose columns have these values, as in `rows_where(data, length=8)`.

    The number 2 and the text "2" find each other, since a node's name may be either.

    >>> from nested_resetting.study import rows_where, table
    >>> rows_where(table(n=[1, 2], x=[0.5, 0.7]), n=2)
    {'n': array([2]), 'x': array([0.7])}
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


def _as_columns(data: Mapping[str, Any]) -> Table:
    require_errors_kept(data := {name: data[name] for name in data})
    return {name: _as_column(name, values) for name, values in data.items()}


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
    columns = _as_columns(data)
    quotes_header = _breaks_rows(list(columns)) or any(
        column.size and column.dtype.kind != "U"
        for name, column in columns.items()
        if name in _NAME_COLUMNS
    )
    names = set() if quotes_header else _NAME_COLUMNS
    cells = [_cells(column, name in names) for name, column in columns.items()]
    header = _as_csv([columns], quotes_text=quotes_header)
    rows = _as_csv(zip(*cells, strict=True), quotes_text=any(map(_breaks_rows, cells)))
    write_text(path, header + rows)


def read_table(path: PathName) -> Table:
    try:
        with open(path, encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
            file.seek(0)
            quoted = _as_csv([header], quotes_text=True)
            names = set() if file.read(len(quoted)) == quoted else _NAME_COLUMNS
        return {
            name: _column([row[k] for row in rows], is_text=name in names)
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


def _cells(column: NDArray[Any], holds_names: bool) -> list[Any]:
    cells = list((column.astype(int) if column.dtype == bool else column).tolist())
    if column.dtype.kind != "U":
        return cells
    ambiguous = not holds_names and _as_numbers(cells) is not None
    return [f"'{cell}" if ambiguous or cell.startswith(_ESCAPED) else cell for cell in cells]


def _breaks_rows(cells: list[Any]) -> bool:
    """Whether this is text with a carriage return, which the module csv may leave unquoted."""
    return bool(cells) and isinstance(cells[0], str) and any("\r" in cell for cell in cells)


def _as_csv(rows: Iterable[Iterable[Any]], quotes_text: bool) -> str:
    text = io.StringIO()
    quoting: Any = csv.QUOTE_NONNUMERIC if quotes_text else csv.QUOTE_MINIMAL
    csv.writer(text, lineterminator="\n", quoting=quoting).writerows(rows)
    return text.getvalue()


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
