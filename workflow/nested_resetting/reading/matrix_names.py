"""Which column of a matrix belongs to which row, where programs have spelt their names apart."""

import re
from collections import Counter
from typing import Any

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.links import counted
from nested_resetting.reading.spreadsheet import plain


def matched_names(
    name: str, matrix: Any, rows: list[str], columns: list[str], notes: list[str]
) -> tuple[list[str], list[str]]:
    """The names of the nodes that the rows and the columns of a sparse matrix stand for."""
    if set(rows) == set(columns):
        return rows, columns
    if len(rows) == len(columns) and (names := _by_position(matrix, rows, columns)):
        side = "rows" if names is rows else "columns"
        notes.append(
            f"Its rows {shown(rows)} and its columns {shown(columns)} were taken for the same "
            f"nodes in the same order, and named after the {side}."
        )
        return names, names
    if spellings := _by_spelling(rows, columns):
        notes.append(
            f"The names of {counted(list(spellings), 'column')} were taken for other spellings "
            f"of {counted(list(spellings.values()), 'row')}."
        )
        columns = [spellings.get(column, column) for column in columns]
    if set(rows).isdisjoint(columns):
        raise InputError(
            f"{name}: this looks like a matrix between two kinds of node; list its edges, one to a "
            "row (if it is such a list, say which columns hold the ends, and if its rows "
            f"{shown(rows)} are its columns {shown(columns)}, give them the same names)"
        )
    apart = [pair for pair in zip(rows, columns, strict=False) if pair[0] != pair[1]]
    if len(rows) == len(columns) and 0 < len(apart) == len(set(rows) - set(columns)):
        notes.append(
            f"Taken for different nodes: the row and the column in {counted(apart, 'place')}. "
            "If they are the same, give them the same name."
        )
    return rows, columns


def _by_position(matrix: Any, rows: list[str], columns: list[str]) -> list[str] | None:
    """The nodes' names if the k-th row and the k-th column are one node, and otherwise None.

    A table between two kinds of node may be square as well. But its diagonal is seldom empty, and
    it is seldom symmetric.
    """
    is_hollow, is_symmetric = not matrix.diagonal().any(), not (matrix != matrix.T).nnz
    is_one_kind = len(rows) > 2 and (is_hollow or is_symmetric)
    made_rows, made_columns = _are_made_up(rows), _are_made_up(columns)
    are_numbers = all(map(str.isdecimal, rows + columns))
    if made_rows and made_columns and not are_numbers:
        return rows if not (rows[0] == "0" and columns[0].endswith("1")) else columns
    if are_numbers:  # pandas counts the rows from 0, whatever the columns are called
        return columns if made_rows and rows[0] == "0" and is_hollow else None
    if not (is_one_kind and set(rows).isdisjoint(columns)):
        return None
    if made_rows or made_columns:
        return columns if made_rows else rows
    if _by_spelling(rows, columns):
        return None
    is_shortened = all(map(str.startswith, map(plain, rows), map(plain, columns)))
    return rows if is_shortened or (is_hollow and is_symmetric) else None


def _are_made_up(names: list[str]) -> bool:
    """Whether a program has numbered them, as in 0, 1, 2 or V1, V2, V3."""
    return any(
        all(name.casefold() == f"{prefix}{k}" for k, name in enumerate(names, start))
        for prefix in ("", "v", "x", "var", "column", "col")
        for start in (0, 1)
    )


def _by_spelling(rows: list[str], columns: list[str]) -> dict[str, str]:
    """The row for each column that R has renamed, as from "Bo Li" to Bo.Li or from 7 to X7."""

    def bare(label: str) -> str:
        return re.sub(r"^x(?=\d)", "", plain(re.sub(r"^X(?=[\W_])", "", label)))

    spare_rows, spare_columns = set(rows) - set(columns), set(columns) - set(rows)
    counts = Counter(map(bare, [*spare_rows, *spare_columns]))
    row_of = {bare(row): row for row in spare_rows if counts[bare(row)] == 2}
    return {c: row_of[bare(c)] for c in columns if c in spare_columns and bare(c) in row_of}
