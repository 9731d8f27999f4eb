"""Searches in the graph of a matrix: for cycles, for a topological order, and for distances."""

from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from nested_resetting.validation import Floats, Integers


def has_cycles(rates: csr_array) -> bool:
    groups = connected_components(rates, connection="strong", return_labels=False)
    return bool(groups < rates.shape[0])


def upstream_first(copier: Integers, copied: Integers, size: int) -> Integers:
    """The nodes of a network without cycles, sorted so that each follows all that it copies."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for node, parent in zip(copier.tolist(), copied.tolist(), strict=True):
        sorter.add(node, parent)
    for node in range(size):
        sorter.add(node)
    return np.array([node for node in sorter.static_order() if node < size])


def depths(rates: csr_array, source_rates: Floats) -> Floats:
    """The depth of each node: the fewest copies that take a value from the source to it."""
    return 1 + distances(rates.T, np.flatnonzero(source_rates))


def distances(rates: csr_array, starts: Integers) -> Floats:
    """The distance of each node from the nearest of `starts`, in links; inf if none leads there."""
    return np.asarray(dijkstra(rates, indices=starts, unweighted=True, min_only=True))
