"""Links from objects in memory: NetworkX graphs, adjacency matrices and data frames."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.edge_lists import links_in
from nested_resetting.reading.links import Links, Options, as_name, counted
from nested_resetting.reading.spreadsheet import MAX_ROWS, Row, Sheet

UNDIRECTED = "\0undirected"  # an attribute that marks such edges in a directed graph
_UNWEIGHTED = {"id", "label", "key", UNDIRECTED}


def links_of(graph: Any, options: Options) -> Links:
    if hasattr(graph, "is_multigraph"):
        return links_of_networkx("the graph", graph, options)
    if not hasattr(graph, "columns"):
        return _of_matrix(graph, None, options)
    columns, index = list(graph.columns), list(getattr(graph, "index", ()))
    if len(columns) == len(index) and list(map(str, columns)) == list(map(str, index)):
        with suppress(ValueError):
            return _of_matrix(np.asarray(graph, float), columns, options)
    _check_size("the data frame", len(graph))
    cells = zip(*([_cell(value) for value in graph[column]] for column in columns), strict=True)
    rows = [Row(line, list(row)) for line, row in enumerate(cells, 1)]
    return links_in(Sheet("the data frame", ",", list(map(str, columns)), rows), options)


def links_of_networkx(name: str, graph: Any, options: Options) -> Links:
    _check_size(name, graph.number_of_edges())
    notes: list[str] = []
    names, edges = _names(graph, notes), list(graph.edges(data=True))
    ends = [(names[a], names[b]) for a, b, _ in edges]
    defaults = graph.graph.get("edge_default", {})
    keys = dict.fromkeys(key for *_, data in [*edges, (defaults,)] for key in data)
    hidden = _UNWEIGHTED if options.weight == "auto" else ()
    key = options.chosen_weight([k for k in keys if isinstance(k, str) and k not in hidden], notes)
    weights = [data.get(key, defaults.get(key)) for _, _, data in edges]
    if key and (
        bare := [pair for pair, weight in zip(ends, weights, strict=True) if weight is None]
    ):
        notes.append(f"{counted(bare, 'edge')} without {key!r} got the rate 1.")

    def where(k: int) -> str:
        return f"{name}, edge from {shown(ends[k][0])} to {shown(ends[k][1])}"

    return Links(
        ends=ends,
        weights=[_number(weight, lambda k=k: where(k)) for k, weight in enumerate(weights)],
        undirected=[not graph.is_directed() or UNDIRECTED in data for _, _, data in edges],
        where=where,
        notes=notes,
        nodes=dict.fromkeys(names.values()),
        aliases={as_name(node): text for node, text in names.items()},
    )


def _names(graph: Any, notes: list[str]) -> dict[Any, str]:
    """A node's name or label, else its id. Nodes that share one stay apart."""
    names = {}
    for node, data in graph.nodes(data=True):
        given = {str(key).casefold(): value for key, value in data.items() if str(value).strip()}
        names[node] = as_name(given.get("name", given.get("label", node)))
    if shared := {name for name, count in Counter(names.values()).items() if count > 1}:
        notes.append(f"Nodes that share {counted(sorted(shared), 'name')} have their id added.")
    return {node: f"{name} ({node!r})" if name in shared else name for node, name in names.items()}


def _number(weight: Any, where: Any) -> float:
    try:
        return 1.0 if weight is None else float(weight)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{where()}: the rate must be a number, got {shown(weight)}; "
            "weight names another attribute, or none"
        ) from None


def _cell(value: Any) -> str:
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    return "" if text in ("nan", "None", "<NA>") and not isinstance(value, str) else text


def _of_matrix(matrix: Any, labels: Sequence[Any] | None, options: Options) -> Links:
    """Entry [a, b] is an edge from a to b. A symmetric matrix is undirected."""
    from scipy.sparse import coo_array

    try:
        given = matrix if hasattr(matrix, "tocoo") else np.asarray(matrix)
        if given.dtype.kind not in "biuf" or given.ndim != 2 or given.shape[0] != given.shape[1]:
            raise ValueError
    except ValueError:
        raise InputError(
            "a graph is a NetworkX graph, a square adjacency matrix of real numbers, or a data "
            f"frame of edges, got {shown(matrix)}"
        ) from None
    entries = coo_array(given, dtype=float).tocsr()
    _check_size("the matrix", max(entries.nnz, entries.shape[0]))
    symmetric, entries = not (entries != entries.T).nnz, entries.tocoo()
    kept = (entries.data != 0) & ((entries.row <= entries.col) | (not symmetric))
    names = [as_name(label) for label in labels or range(entries.shape[0])]
    ends = [(names[a], names[b]) for a, b in zip(entries.row[kept], entries.col[kept], strict=True)]
    if options.weight not in ("auto", None):
        raise InputError(
            f"a matrix has no attribute for weight to name, got {shown(options.weight)}"
        )
    return Links(
        ends=ends,
        weights=[1.0] * len(ends) if options.weight is None else entries.data[kept].tolist(),
        undirected=[symmetric] * len(ends),
        where=lambda k: f"the matrix, entry [{ends[k][0]}, {ends[k][1]}]",
        notes=[],
        nodes=dict.fromkeys(names),
    )


def _check_size(name: str, count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"{name}: the limit is {MAX_ROWS:,} entries, got {count:,}")
