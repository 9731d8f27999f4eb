"""Links from an adjacency matrix. Entry [a, b] is an edge from a to b."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.model.edges import MAX_NODES
from nested_resetting.reading.links import UNWEIGHTED, Links, as_name, check_size
from nested_resetting.reading.matrix_names import matched_names
from nested_resetting.reading.options import Options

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
    options.refuse_weight(name, "a matrix")
    _check_entries(name, given)
    entries = coo_array(given, dtype=float).tocsr()
    if np.isnan(entries.data).any():
        raise InputError(f"{name}: some of its entries are NaN; write 0 where there is no edge")
    symmetric, entries = not (entries != entries.T).nnz, entries.tocoo()
    kept = (entries.data != 0) & ((entries.row <= entries.col) | (not symmetric))
    check_size(name, int(kept.sum()))
    try:
        names = [as_name(label) for label in labels or range(entries.shape[0])]
    except InputError as error:
        raise InputError(f"{name}, among the names of its rows and columns: {error}") from None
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
        form="an adjacency matrix",
        roles=UNWEIGHTED if options.weight is None else "with its entries as the rates",
    )


def links_of_labelled(
    name: str, values: Any, rows: list[str], columns: list[str], options: Options
) -> Links:
    """Rows and columns go by their names, in any order. A node may lack either."""
    from scipy.sparse import coo_array, csr_array

    if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
        raise InputError(f"{name}: its rows or its columns repeat a name")
    values = csr_array(values)
    _refuse_totals(name, values, rows)
    _refuse_totals(name, values.T, columns)
    counts_rows = rows == columns == list(map(str, range(len(rows))))
    is_small = counts_rows and len(rows) <= _MOST_LIKE_EDGES
    could_be_edges = is_small and not (values.toarray()[:, :2] % 1).any()
    if could_be_edges and values.diagonal().any():
        raise InputError(
            f"{name}: it may be {len(rows)} edges, or an adjacency matrix; for edges give columns "
            "(1, 2), counting any index that a file has, and for a matrix name its nodes"
        )
    notes: list[str] = []
    if could_be_edges:
        notes.append("Taken for an adjacency matrix; if its rows are edges, give columns.")
    rows, columns = matched_names(name, values, rows, columns, notes)
    place = {label: k for k, label in enumerate(dict.fromkeys([*columns, *rows]))}
    of_row, of_column = (np.array([place[x] for x in each], np.int32) for each in (rows, columns))
    entries = values.tocoo()
    matrix = coo_array(
        (entries.data, (of_row[entries.row], of_column[entries.col])), (len(place), len(place))
    )
    return replace(links_of_matrix(name, matrix, list(place), options), notes=notes)


def _check_entries(name: str, matrix: Any) -> None:
    """Refuse a matrix that is too large before it is copied. An edge may have two entries."""
    is_sparse = hasattr(matrix, "tocoo")
    entries = matrix.count_nonzero() if is_sparse else np.count_nonzero(matrix)
    check_size(name, int(entries) // 2)


def _refuse_totals(name: str, values: Any, labels: list[str]) -> None:
    """Spreadsheets and pandas add a last row or column of sums, which is no node."""
    if labels[-1].casefold() in _TOTALS:
        last = values[[len(labels) - 1]].toarray()[0]
        if np.allclose(last, values.sum(axis=0) - last, 1e-2):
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
