"""Links from an adjacency matrix. Entry [a, b] is an edge from a to b."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.model.edges import MAX_NODES
from nested_resetting.reading.graphs import check_size
from nested_resetting.reading.links import Links, as_name
from nested_resetting.reading.options import Options
from nested_resetting.validation import Floats

_MOST_LIKE_EDGES = 4  # rows and columns
_TOTALS = {"total", "totals", "grand total", "sum", "all"}


def links_of_matrix(
    name: str, matrix: Any, labels: Sequence[Any] | None, options: Options
) -> Links:
    """A symmetric matrix is undirected. Without labels, nodes count from 0."""
    from scipy.sparse import coo_array

    given = _square(matrix)
    if given.shape[0] > MAX_NODES:
        raise InputError(f"{name}: the limit is {MAX_NODES:,} nodes, got {given.shape[0]:,}")
    if options.weight not in ("auto", None):
        raise InputError(
            f"a matrix has no attribute for weight to name, got {shown(options.weight)}"
        )
    entries = coo_array(given, dtype=float).tocsr()
    symmetric, entries = not (entries != entries.T).nnz, entries.tocoo()
    kept = (entries.data != 0) & ((entries.row <= entries.col) | (not symmetric))
    check_size(name, int(kept.sum()))
    names = [as_name(label) for label in labels or range(entries.shape[0])]
    if len(set(names)) < len(names):
        raise InputError(f"{name}: its rows or columns repeat a name, among {shown(names)}")
    ends = np.column_stack([entries.row[kept], entries.col[kept]]).astype(np.int64)
    return Links(
        nodes={node: number for number, node in enumerate(names)},
        ends=ends,
        weights=np.ones(len(ends)) if options.weight is None else entries.data[kept],
        undirected=np.full(len(ends), symmetric),
        where=lambda k: f"{name}, entry [{names[ends[k, 0]]}, {names[ends[k, 1]]}]",
        notes=[],
    )


def links_of_labelled(
    name: str, values: Floats, rows: list[str], columns: list[str], options: Options
) -> Links:
    """Rows and columns go by their names, in any order. A node may lack either."""
    if set(rows).isdisjoint(columns):
        raise InputError(
            f"{name}: this looks like a matrix between two kinds of node; list its edges, one to a "
            "row (if it is such a list, say which columns hold the ends)"
        )
    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        raise InputError(f"{name}: its rows or its columns repeat a name")
    _refuse_totals(name, values, rows)
    _refuse_totals(name, values.T, columns)
    place = {label: k for k, label in enumerate(dict.fromkeys([*columns, *rows]))}
    matrix = np.zeros((len(place), len(place)))
    matrix[np.ix_([place[r] for r in rows], [place[c] for c in columns])] = values
    counts_rows = rows == columns == list(map(str, range(len(rows))))
    could_be_edges = counts_rows and len(rows) <= _MOST_LIKE_EDGES and not (matrix[:, :2] % 1).any()
    if could_be_edges and matrix.diagonal().any():
        raise InputError(
            f"{name}: it may be {len(rows)} edges, or an adjacency matrix; for edges give columns "
            "(1, 2), counting any index that a file has, and for a matrix name its nodes"
        )
    links = links_of_matrix(name, matrix, list(place), options)
    if could_be_edges:
        links.notes.append("Taken for an adjacency matrix; if its rows are edges, give columns.")
    return links


def _refuse_totals(name: str, values: Floats, labels: list[str]) -> None:
    """Spreadsheets and pandas add a last row or column of sums, which is no node."""
    if labels[-1].casefold() in _TOTALS and np.allclose(values[-1], values[:-1].sum(axis=0), 1e-2):
        raise InputError(f"{name}: {shown(labels[-1])} holds the sums of the others; delete it")


def _square(matrix: Any) -> Any:
    try:
        given = matrix if hasattr(matrix, "tocoo") else np.asarray(matrix)
        if given.dtype.kind in "biuf" and given.ndim == 2 and given.shape[0] == given.shape[1]:
            return given
    except ValueError:
        pass
    raise InputError(
        "a graph is a NetworkX graph, a square adjacency matrix of real numbers, or a data "
        f"frame of edges, got {shown(matrix)}"
    )
