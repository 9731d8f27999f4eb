"""Exact draws of the steady state, from lineages that are followed back in time to the source.

One lineage starts on each node that is drawn. A lineage gathers variance at the rate 2D, hops along
the edges, merges with any lineage that it meets, and ends in a draw from the source. The stretches
between merges are the branches of a tree. Each branch adds one Gaussian increment to the positions
of all nodes that descend from it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.simulation.shared.compiling import compiled_strictly, inlined
from nested_resetting.simulation.shared.routes import Indices, Routes, destination
from nested_resetting.validation import Floats

Index = np.uint32  # unsigned, which spares Numba the test for a negative index
# The time as a sum of two doubles, since waiting times may differ by many decades.
Clock = tuple[float, float]
ALIVE, BRANCHES, ROW, HOP, NORMAL, DRAW = range(6)  # the indices into `Forest.counts`


class Forest(NamedTuple):
    """The state of the draw in progress. Each living lineage has one of the first slots."""

    counts: NDArray[np.int64]
    clock: Floats
    node: Indices  # [slot]: the node that the lineage is on
    branch: Indices  # [slot]: the lineage's current branch
    arrival: Floats  # [slot, 2]: the clock when the lineage came to its node
    occupant: Indices  # [node]: the slot of the lineage on this node, or -1
    sums: Floats  # a binary tree of partial sums, whose second half holds the slots' rates
    parent: Indices  # [branch]: the branch that it merges into, or -1 for the source
    value: Floats  # [branch]: its variance, which is finally replaced by the position at its end


@compiled_strictly
def grow(
    routes: Routes,
    forest: Forest,
    waits: Floats,
    uniforms: Floats,
    normals: Floats,
    draws: Floats,
    out: Floats,
) -> None:
    """Fill `out` with one draw per row, until it is full or the random numbers run out."""
    counts = forest.counts
    while counts[ROW] < len(out):
        if not counts[BRANCHES]:
            _start_lineages(routes, forest)
        _follow_lineages(routes, forest, waits, uniforms)
        short_of_normals = counts[NORMAL] + counts[BRANCHES] > len(normals)
        if counts[ALIVE] or short_of_normals or counts[DRAW] + out.shape[1] > len(draws):
            return
        _fill_positions(forest, normals, draws, out[counts[ROW]])
        counts[ROW] += 1
        counts[BRANCHES] = 0


@inlined
def _start_lineages(routes: Routes, forest: Forest) -> None:
    """Start one lineage on each node that is drawn, each with its own slot and branch."""
    count, leaves = len(routes.starts), len(forest.sums) // 2
    forest.counts[ALIVE] = forest.counts[BRANCHES] = count
    forest.clock[0] = forest.clock[1] = 0.0
    for slot in range(count):
        forest.node[slot] = routes.starts[slot]
        forest.branch[slot] = forest.occupant[np.uint32(routes.starts[slot])] = slot
        forest.arrival[slot, 0] = forest.arrival[slot, 1] = forest.value[slot] = 0.0
    if not routes.equal:
        for slot in range(count):
            forest.sums[leaves + slot] = routes.totals[routes.starts[slot]]
        for place in range(leaves - 1, 0, -1):
            forest.sums[place] = forest.sums[2 * place] + forest.sums[2 * place + 1]


@inlined
def _follow_lineages(routes: Routes, forest: Forest, waits: Floats, uniforms: Floats) -> None:
    """Let the lineages hop until all have reached the source, or until `waits` is used up."""
    counts, size = forest.counts, len(routes.totals)
    alive, branches, hop = counts[ALIVE], counts[BRANCHES], counts[HOP]
    now, root = (forest.clock[0], forest.clock[1]), 1
    while alive and hop < len(waits):
        pick = uniforms[np.uint64(2 * hop)]
        if routes.equal:
            slot, rate = np.uint64(int(pick * alive)), alive * routes.totals[0]
        else:
            slot, rate, root = _next_to_hop(forest.sums, alive, root, pick)
        now = _later(now, waits[np.uint64(hop)] / rate)
        here, mine = np.uint32(forest.node[slot]), np.uint32(forest.branch[slot])
        forest.value[mine] += routes.noise + routes.two_d[here] * _stay(forest, slot, now)
        there = destination(routes, here, uniforms[np.uint64(2 * hop + 1)])
        hop += 1
        forest.occupant[here] = -1
        if there < size and forest.occupant[there] < 0:
            _hop(forest, slot, there, now)
            if not routes.equal:
                _set_rate(forest.sums, slot, routes.totals[there], root)
            continue
        forest.parent[mine] = -1
        if there < size:
            _merge(routes, forest, mine, there, now, branches)
            branches += 1
        alive -= 1
        _free_slot(forest, slot, np.uint64(alive))
        forest.occupant[here] = -1
        if not routes.equal:
            _set_rate(forest.sums, slot, routes.totals[forest.node[slot]], root)
            _set_rate(forest.sums, np.uint64(alive), 0.0, root)
    counts[ALIVE], counts[BRANCHES], counts[HOP] = alive, branches, hop
    forest.clock[0], forest.clock[1] = now


@inlined
def _next_to_hop(sums: Floats, alive: int, root: int, pick: float) -> tuple[np.uint64, float, int]:
    """Choose the lineage that hops next, with a probability proportional to its rate.

    Returns its slot, the total rate, and the root of the smallest subtree of `sums` that holds all
    living lineages.
    """
    leaves = len(sums) // 2
    while 2 * root * alive <= leaves:
        root *= 2
    rate, place = sums[root], np.uint64(root)
    pick *= rate
    while place < np.uint64(leaves):
        left = sums[place + place]
        right = pick >= left
        pick -= left * right  # a product instead of an `if`, which the processor could not predict
        place += place + np.uint64(right)
    return np.uint64(min(int(np.int64(place)) - leaves, alive - 1)), rate, root


@inlined
def _later(now: Clock, wait: float) -> Clock:
    """Add `wait` to `now` by Knuth's two-sum, whose second double keeps the rounding error."""
    high = now[0] + wait
    taken = high - now[0]
    return high, now[1] + ((now[0] - (high - taken)) + (wait - taken))


@inlined
def _stay(forest: Forest, slot: Index | np.uint64, now: Clock) -> float:
    """The time that the lineage in this slot has spent on its current node."""
    return now[0] - forest.arrival[slot, 0] + (now[1] - forest.arrival[slot, 1])


@inlined
def _hop(forest: Forest, slot: np.uint64, there: Index, now: Clock) -> None:
    """Move the lineage in `slot` to the node `there`, which must be unoccupied."""
    forest.node[slot], forest.occupant[there] = there, slot
    forest.arrival[slot, 0], forest.arrival[slot, 1] = now


@inlined
def _merge(routes: Routes, forest: Forest, mine: Index, there: Index, now: Clock, new: int) -> None:
    """Merge the branch `mine` with that of the lineage on the node `there`, as branch `new`."""
    other = np.uint32(forest.occupant[there])
    theirs = np.uint32(forest.branch[other])
    forest.value[theirs] += routes.two_d[there] * _stay(forest, other, now)
    forest.parent[mine] = forest.parent[theirs] = forest.branch[other] = new
    forest.arrival[other, 0], forest.arrival[other, 1] = now
    forest.value[np.uint64(new)] = 0.0


@inlined
def _free_slot(forest: Forest, slot: np.uint64, last: np.uint64) -> None:
    """Move the last living lineage into the slot of a lineage that has ended."""
    node, arrival = forest.node, forest.arrival
    node[slot], forest.branch[slot] = node[last], forest.branch[last]
    arrival[slot, 0], arrival[slot, 1] = arrival[last, 0], arrival[last, 1]
    forest.occupant[np.uint32(node[slot])] = slot


@inlined
def _fill_positions(forest: Forest, normals: Floats, draws: Floats, positions: Floats) -> None:
    """Compute the positions, going from the roots of the trees to their leaves.

    A branch starts where its parent ends, or from a source draw if it has no parent.
    """
    counts, value = forest.counts, forest.value
    branches, normal, draw = counts[BRANCHES], counts[NORMAL], counts[DRAW]
    for step in range(branches):
        branch = np.uint64(branches - 1 - step)
        above = forest.parent[branch]
        start = draws[np.uint64(draw)] if above < 0 else value[np.uint32(above)]
        draw += above < 0
        value[branch] = start + math.sqrt(abs(value[branch])) * normals[np.uint64(normal + step)]
    for n in range(len(positions)):
        positions[n] = value[n]
    counts[NORMAL], counts[DRAW] = normal + branches, draw


@inlined
def _set_rate(sums: Floats, slot: np.uint64, rate: float, root: int) -> None:
    """Set the rate of one slot, and update the partial sums above it.

    Each sum is recomputed from its two parts. Adding the difference instead would leave the
    rounding error of a fast rate behind.
    """
    place, one = np.uint64(len(sums) // 2) + slot, np.uint64(1)
    sums[place] = rate
    while place > np.uint64(root):
        rate += sums[place ^ one]
        place >>= one
        sums[place] = rate
