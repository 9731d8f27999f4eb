"""Find out whether a network has cycles, and sort its nodes topologically if it has none."""

from graphlib import TopologicalSorter

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from nested_resetting.validation import Integers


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
