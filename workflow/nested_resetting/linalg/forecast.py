"""Estimate the cost of a sparse factorisation and of iteration, before either is started.

Eliminating a node links all its neighbours to each other (fill-in). Fill-in stays small on a ring,
a tree or a planar graph, where removing a few nodes splits the network in two. On a random graph
the factorisation can take days, and SuperLU cannot be interrupted. The cost is therefore estimated
first, from the pattern of the links alone.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra

from nested_resetting.validation import Integers

_SMALL = 30  # a part with this few nodes costs next to nothing to eliminate
_MOST_CUTS = 25  # a part that is still large after this many cuts counts as dense


@dataclass(frozen=True)
class Forecast:
    """The rough cost of each sparse method, in multiplications (about 3e9 a second)."""

    factorisation: float
    iteration: float

    @staticmethod
    def of(matrix: csr_array) -> "Forecast":
        links = csr_array((matrix != 0) + (matrix != 0).T)
        part = _largest_part(links)
        levels = _levels(links[part][:, part])
        # A step of BiCGSTAB spreads information over two links, and the information must cross the
        # network several times.
        iteration = 5.0 * (levels.max() + 10) * step_work(matrix)
        factorisation = _work_by_merging(links)
        if factorisation > iteration:
            factorisation = min(factorisation, _work_by_cutting(links))
        return Forecast(factorisation, iteration)


def step_work(matrix: csr_array) -> float:
    """The cost of one step of BiCGSTAB, in the units of `Forecast`."""
    return 4.0 * matrix.nnz + 20.0 * matrix.shape[0] + 1e5


def _work_by_cutting(links: csr_array) -> float:
    """The cost of a factorisation by nested dissection.

    The network is cut in half again and again, and the nodes of each cut are eliminated after the
    two halves. By then they are linked to each other and to the earlier cuts around their part. A
    cut consists of nodes at one distance from a peripheral node. Only the largest part is cut
    further, and it stands for all the other parts. This estimate suits lattices, but a few
    long-range links make every such cut wide.
    """
    work, parts, part = 0.0, 1.0, _largest_part(links)
    for _ in range(_MOST_CUTS):
        if len(part) <= _SMALL:
            break
        rows = links[part]
        inner, around = rows[:, part], np.count_nonzero(np.bincount(rows.indices)) - len(part)
        levels = _levels(inner)
        middle = min(int(np.median(levels)), levels.max() - 1)
        in_cut = (levels == middle) & (inner @ (levels == middle + 1))
        cut = float(in_cut.sum())
        work += parts * _block_work(cut, around)
        (rest,) = np.nonzero(~in_cut)
        part = part[rest[_largest_part(inner[rest][:, rest])]]
        parts *= min(len(rest) / len(part), 2)
    return work + parts * _block_work(len(part), 0)


def _work_by_merging(links: csr_array) -> float:
    """The cost of a factorisation that merges the nodes into ever larger groups.

    The interior nodes of each group are eliminated along the way. Where a link joins two groups,
    the end with more neighbours waits for a later round. So a long-range link or a hub costs only
    one waiting node. The groups have ragged borders, so the cost of a lattice is overestimated.
    """
    rng, size, work = np.random.default_rng(0), links.shape[0], 0.0
    rank, (low, high) = np.diff(links.indptr) + np.arange(size) / size, links.nonzero()
    group, left, between = np.arange(size), np.ones(size, bool), rank[low] < rank[high]
    while True:
        low, high, count = low[between], high[between], group.max() + 1
        waits = np.bincount(high, minlength=size) > 0
        border, inside = (np.bincount(group, nodes) for nodes in (waits, left & ~waits))
        outward = ~waits[low]
        beyond = np.diff(_counts(group[low[outward]], high[outward], (count, size)).indptr)
        work += _block_work(inside, border + beyond).sum()
        if not len(low):
            return work
        # Each group joins the neighbouring group with which it shares most links. Neighbours with a
        # long border count for less.
        ties = _counts(group[low], group[high], (count, count))
        ties.data *= 1 + 0.1 * rng.random(ties.nnz)
        ties = csr_array(ties + ties.T)
        ties.data /= np.sqrt(1 + border[ties.indices])
        group, left = _joined_by_strongest(ties)[group], waits
        between = group[low] != group[high]


def _joined_by_strongest(ties: csr_array) -> Integers:
    """Label the connected components that remain when each row keeps only its largest entry."""
    entries = ties.tocoo()
    kept = entries.data == ties.max(axis=1).toarray().ravel()[entries.row]
    strongest = _counts(entries.row[kept], entries.col[kept], ties.shape)
    return np.asarray(connected_components(strongest, directed=False)[1])


def _counts(rows: Integers, columns: Integers, shape: tuple[int, int]) -> csr_array:
    return csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)


def _block_work(nodes: Any, around: Any) -> Any:
    """The cost of eliminating a clique of `nodes` nodes, all linked to `around` further nodes."""
    return nodes * (nodes**2 / 3 + nodes * around + around**2)


def _largest_part(links: csr_array) -> Integers:
    _, labels = connected_components(links, connection="strong")
    return np.flatnonzero(labels == np.bincount(labels).argmax())


def _levels(links: csr_array) -> Integers:
    """The distance of each node of a connected network from one peripheral node, in links."""
    rim = breadth_first_order(links, 0, return_predecessors=False)[-1]
    return np.asarray(dijkstra(links, indices=rim, unweighted=True), dtype=np.int64)
