"""Exact draws of the steady state, from lineages that are followed back to the source.

One lineage starts on each node. It gathers variance, hops along the edges, merges with any that it
meets, and ends in a draw from the source. Each stretch between merges is a branch of a tree, and
adds one Gaussian to all the positions below it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.simulation.compiled import compiled_strictly
from nested_resetting.validation import Floats

Indices = NDArray[np.int32]
ALIVE, BRANCHES, ROW, HOP, NORMAL, DRAW = range(6)  # what `Forest.counts` holds


class Routes(NamedTuple):
    """Each node's edges lie together, with an alias table of their own."""

    first: Indices  # [node + 1]
    keep: Floats
    ahead: Indices  # [edge, 2]: where the slot leads, and where its alias does
    totals: Floats
    two_d: Floats
    noise: float  # the variance of a copy
    equal: bool  # whether all the totals are


class Forest(NamedTuple):
    """A draw in the making. The living lineages fill the first slots."""

    counts: NDArray[np.int64]
    clock: Floats  # the time as a sum of two doubles, since waits may differ by many decades
    node: Indices  # [slot]
    branch: Indices  # [slot]
    arrival: Floats  # [slot, 2]: the clock when it came to its node
    occupant: Indices  # [node]: a slot, or -1
    sums: Floats  # a binary tree over the slots' rates; the leaves are its second half
    parent: Indices  # [branch]: a later branch, or -1 for the source
    value: Floats  # [branch]: its variance, and in the end the position at its lower end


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
    """Fill rows of `out`, until it is full or some of the random numbers run short."""
    first, keep, ahead, totals, two_d, noise, equal = routes
    counts, clock, node, branch, arrival, occupant, sums, parent, value = forest
    size, leaves = len(totals), len(sums) // 2
    alive, branches, row, hop = counts[ALIVE], counts[BRANCHES], counts[ROW], counts[HOP]
    high, low = clock[0], clock[1]
    while row < len(out):
        if not branches:
            alive = branches = size
            high = low = 0.0
            for n in range(size):
                node[n] = branch[n] = occupant[n] = n
                arrival[n, 0] = arrival[n, 1] = value[n] = 0.0
            if not equal:
                for n in range(size):
                    sums[leaves + n] = totals[n]
                for n in range(leaves - 1, 0, -1):
                    sums[n] = sums[2 * n] + sums[2 * n + 1]
        root = 1
        while alive and hop < len(waits):
            pick = uniforms[np.uint64(2 * hop)]
            if equal:
                rate, slot = alive * totals[0], np.uint64(int(pick * alive))
            else:
                while 2 * root * alive <= leaves:
                    root *= 2
                rate, place = sums[root], np.uint64(root)
                pick *= rate
                while place < np.uint64(leaves):
                    left = sums[place + place]
                    right = pick >= left
                    pick -= left * right
                    place += place + np.uint64(right)
                slot = np.uint64(min(np.int64(place) - leaves, alive - 1))
            wait, before = waits[np.uint64(hop)] / rate, high
            high += wait
            taken = high - before
            low += (before - (high - taken)) + (wait - taken)
            here, mine = np.uint32(node[slot]), np.uint32(branch[slot])
            value[mine] += noise + two_d[here] * (
                high - arrival[slot, 0] + (low - arrival[slot, 1])
            )
            spot = uniforms[np.uint64(2 * hop + 1)] * (first[here + np.uint32(1)] - first[here])
            edge = np.uint64(first[here] + int(spot))
            there = np.uint32(ahead[edge, np.uint64(spot - int(spot) >= keep[edge])])
            hop += 1
            occupant[here] = -1
            if there < size and occupant[there] < 0:
                node[slot], occupant[there] = there, slot
                arrival[slot, 0], arrival[slot, 1] = high, low
                if not equal:
                    _set_rate(sums, slot, totals[there], root)
                continue
            parent[mine] = -1
            if there < size:
                other = np.uint32(occupant[there])
                theirs = np.uint32(branch[other])
                value[theirs] += two_d[there] * (
                    high - arrival[other, 0] + (low - arrival[other, 1])
                )
                parent[mine] = parent[theirs] = branch[other] = branches
                arrival[other, 0], arrival[other, 1], value[np.uint64(branches)] = high, low, 0.0
                branches += 1
            alive -= 1
            last = np.uint64(alive)
            node[slot], branch[slot] = node[last], branch[last]
            arrival[slot, 0], arrival[slot, 1] = arrival[last, 0], arrival[last, 1]
            occupant[np.uint32(node[slot])] = slot
            occupant[here] = -1
            if not equal:
                _set_rate(sums, slot, totals[node[slot]], root)
                _set_rate(sums, last, 0.0, root)
        normal, draw = counts[NORMAL], counts[DRAW]
        if alive or normal + branches > len(normals) or draw + size > len(draws):
            break
        for step in range(branches):
            twig = np.uint64(branches - 1 - step)
            above = parent[twig]
            start = draws[np.uint64(draw)] if above < 0 else value[np.uint32(above)]
            draw += above < 0
            value[twig] = start + math.sqrt(abs(value[twig])) * normals[np.uint64(normal + step)]
        for n in range(size):
            out[row, n] = value[n]
        counts[NORMAL], counts[DRAW] = normal + branches, draw
        row, branches = row + 1, 0
    counts[ALIVE], counts[BRANCHES], counts[ROW], counts[HOP] = alive, branches, row, hop
    clock[0], clock[1] = high, low


@compiled_strictly
def _set_rate(sums: Floats, slot: np.uint64, rate: float, root: int) -> None:
    """Sums are made anew, and not corrected, so that a fast rate leaves no rounding behind."""
    place, one = np.uint64(len(sums) // 2) + slot, np.uint64(1)
    sums[place] = rate
    while place > np.uint64(root):
        rate += sums[place ^ one]
        place >>= one
        sums[place] = rate
