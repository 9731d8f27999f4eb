"""The routes along which a lineage hops back in time, and the choice of one by an alias table."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.model.wiring import Wiring
from nested_resetting.simulation.shared.compiling import inlined
from nested_resetting.simulation.shared.sorted_edges import SortedEdges
from nested_resetting.validation import Floats, Integers

Indices = NDArray[np.int32]


class Routes(NamedTuple):
    """A model's edges, sorted by the node that copies, with an alias table for each node."""

    first: Indices  # [node + 1]: the index of each node's first edge
    keep: Floats
    # [edge, 2]: the node that the edge leads to, and the node that its alias leads to.
    ahead: Indices
    totals: Floats
    two_d: Floats
    noise: float  # the variance of the copy noise
    equal: bool  # whether all nodes have the same total rate
    starts: Indices  # the nodes that are drawn


def routes_of(wiring: Wiring, starts: Integers | None = None) -> Routes:
    """The edges in the form that the backward kernels need.

    `starts` holds the distinct nodes to draw. By default, all nodes are drawn.
    """
    edges = SortedEdges.of(wiring)
    first, rates, copied, totals = edges.first, edges.rate, edges.copied, wiring.total_rates
    keep, ahead = np.ones(len(rates)), np.column_stack([copied, copied]).astype(np.int32)
    unequal = np.minimum.reduceat(rates, first[:-1]) < np.maximum.reduceat(rates, first[:-1])
    for node in np.flatnonzero(unequal):
        own = slice(first[node], first[node + 1])
        keep[own], alias = alias_table(rates[own])
        ahead[own, 1] = copied[own][alias]
    two_d, noise, equal = 2 * wiring.diffusion, wiring.copy_noise**2, not np.ptp(totals)
    drawn = np.arange(wiring.size, dtype=np.int32) if starts is None else starts.astype(np.int32)
    return Routes(first.astype(np.int32), keep, ahead, totals, two_d, noise, equal, drawn)


def alias_table(rates: Floats) -> tuple[Floats, NDArray[np.uint32]]:
    """Make Walker's alias table for a choice in proportion to the rates.

    Slot e stands for edge e with the probability keep[e], and otherwise for the edge alias[e].
    """
    keep = rates * (len(rates) / math.fsum(rates))
    alias = np.arange(len(rates), dtype=np.uint32)
    short, full = np.flatnonzero(keep < 1).tolist(), np.flatnonzero(keep > 1).tolist()
    while short and full:
        taker, giver = short.pop(), full[-1]
        alias[taker] = giver
        keep[giver] -= 1 - keep[taker]
        if keep[giver] < 1:
            short.append(full.pop())
    return keep, alias


@inlined
def destination(routes: Routes, here: np.uint32 | np.uint64, uniform: float) -> np.uint32:
    """The node to which a lineage hops from `here`, drawn with that node's alias table."""
    spot = uniform * (routes.first[here + np.uint32(1)] - routes.first[here])
    edge = np.uint64(routes.first[here] + int(spot))
    return np.uint32(routes.ahead[edge, np.uint64(spot - int(spot) >= routes.keep[edge])])
