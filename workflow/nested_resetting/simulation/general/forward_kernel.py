"""The resets of realisations that run forward in time, for any clock.

Every clock is fresh at time 0. At a tick, a node picks one of its edges in proportion to their
rates. A node gets a new stretch only when its state is needed: when it is copied or looked at,
or when its landing depends on it.

Copies at the same instant take the values from just before it, and a look at that instant comes
after them. A tick's time is the sum of its clock's intervals in units of their mean, divided by the
rate. So periodic ticks are at whole multiples of the period, with no rounding that adds up.
"""

import math
from typing import NamedTuple

import numpy as np

from nested_resetting.simulation.general.descent import FROM_SOURCE, KNOWN, NO_JUMP, Stretches
from nested_resetting.simulation.general.event_queue import empty_queue, reschedule, schedule_all
from nested_resetting.simulation.shared.compiling import compiled_strictly, inlined
from nested_resetting.simulation.shared.sorted_edges import edge_at
from nested_resetting.validation import Floats, Integers

SAME_INSTANT = 1 + 1e-12  # the largest ratio of two times that count as one
STRETCHES_PER_NODE = 5  # by which a realisation may exceed its budget


class Edges(NamedTuple):
    """A model's edges, sorted so that those of each node lie together."""

    first: Integers  # [node + 1]
    copied: Integers  # the source is the number of nodes
    bounds: Floats  # the running sum of the edges' shares of their nodes' rates
    totals: Floats  # [node]
    noisy: bool  # whether copies miss
    shared: bool  # whether all nodes have one clock


class Schedule(NamedTuple):
    """The times at which the realisations are looked at, and the time at which they end."""

    watched: Integers  # the nodes that are looked at
    times: Floats  # of the looks, in rising order
    spacing: float  # if it is positive, the looks are at its multiples instead
    end: float
    whole_paths: bool  # whether a node's motion is also needed up to each of its own resets


class Present(NamedTuple):
    """The point that each realisation has reached."""

    now: Floats  # [row]; it is inf once the realisation has ended
    looked: Integers  # [row]: the number of looks so far
    phase: Floats  # [row, node]: the time of the next tick, in mean intervals
    updated: Floats  # [row, node]: the time of the last known state
    head: Integers  # [row, node]: the stretch that ends in that state


class Log(NamedTuple):
    """The record of a round's resets and looks, and of where its stretches end."""

    row: Integers  # [stretch]
    end: Floats  # [stretch]
    # [reset, 5]: its row, copier and copied, its landing's stretch, and the copier's last stretch
    resets: Integers
    reset_times: Floats
    # [look, 4]: its row, its number, the first watched node's stretch, and the resets before it
    looks: Integers


@compiled_strictly
def unfold(
    edges: Edges,
    schedule: Schedule,
    present: Present,
    budget: int,
    intervals: Floats,
    uniforms: Floats,
    forest: Stretches,
    log: Log,
) -> tuple[int, int, int]:
    """Take each realisation on by about `budget` stretches or resets, or else to its end.

    Returns the numbers of stretches, resets and looks. A reset uses one number of each kind.
    """
    rows, size = present.phase.shape
    due, soonest = empty_queue(size)
    leaves = len(due) // 2
    used, resets, looks = rows * size, 0, 0
    jumps, last_reset = len(forest.own) > 0, np.full(size, -1)
    for row in range(rows):
        phase, updated, head = present.phase[row], present.updated[row], present.head[row]
        now, first, most_resets = present.now[row], used, resets + budget
        for node in range(size):
            head[node] = row * size + node
            _add(forest, head[node], KNOWN, 0.0, node, False)
            log.row[head[node]], log.end[head[node]] = row, updated[node]
            due[leaves + node] = phase[node] / edges.totals[node]
        schedule_all(due, soonest)
        look = _time_of_look(schedule, present.looked[row])
        while used < first + budget and resets < most_resets:
            if min(due[1], look) > schedule.end * SAME_INSTANT:
                now = math.inf
                break
            if look * SAME_INSTANT < due[1]:
                now = max(now, look)
                log.looks[looks, 0], log.looks[looks, 1] = row, present.looked[row]
                log.looks[looks, 2], log.looks[looks, 3], looks = used, resets, looks + 1
                for node in schedule.watched:
                    used = _move(forest, log, used, updated, head, node, now)
                present.looked[row] += 1
                look = _time_of_look(schedule, present.looked[row])
                continue
            now, together = max(now, due[1]), resets
            while due[1] <= now * SAME_INSTANT and resets < together + size:
                copier = resets - together if edges.shared else soonest[1]
                if jumps and last_reset[copier] >= together:
                    break  # a burst of a node's ticks must land one after the other
                last_reset[copier] = resets
                copied = _pick(edges, copier, uniforms[resets])
                if (jumps or schedule.whole_paths) and updated[copier] < now:
                    used = _move(forest, log, used, updated, head, copier, now)
                if copied < size and updated[copied] < now:
                    used = _move(forest, log, used, updated, head, copied, now)
                landing = head[copied] if copied < size else FROM_SOURCE
                if copied == size or (edges.noisy and not jumps):
                    _add(forest, used, landing, 0.0, copier, not jumps)
                    log.end[used], landing, used = now, used, used + 1
                if jumps:
                    _add(forest, used, landing, 0.0, copier, True)
                    forest.own[used] = head[copier]
                    log.end[used], landing, used = now, used, used + 1
                log.resets[resets, 0], log.resets[resets, 1] = row, copier
                log.resets[resets, 2], log.resets[resets, 3] = copied, landing
                log.resets[resets, 4], log.reset_times[resets] = head[copier], now
                phase[copier] += intervals[together if edges.shared else resets]
                reschedule(due, soonest, copier, phase[copier] / edges.totals[copier])
                resets += 1
            for reset in range(together, resets):
                copier = log.resets[reset, 1]
                head[copier], updated[copier] = log.resets[reset, 3], now
        if schedule.whole_paths:
            for node in schedule.watched:
                used = _move(forest, log, used, updated, head, node, min(now, schedule.end))
        present.now[row], log.row[first:used] = now, row
    return used, resets, looks


@inlined
def _time_of_look(schedule: Schedule, number: int) -> float:
    if schedule.spacing > 0:
        return number * schedule.spacing
    return schedule.times[number] if number < len(schedule.times) else math.inf


@inlined
def _add(forest: Stretches, k: int, parent: int, duration: float, node: int, is_copy: bool) -> None:
    forest.parent[k], forest.duration[k] = parent, duration
    forest.node[k], forest.is_copy[k] = node, is_copy
    if len(forest.own):
        forest.own[k] = NO_JUMP


@inlined
def _move(
    forest: Stretches, log: Log, used: int, updated: Floats, head: Integers, node: int, now: float
) -> int:
    """Add the stretch that brings this node up to date, and return the new number of stretches."""
    _add(forest, used, head[node], max(now - updated[node], 0.0), node, False)
    log.end[used], updated[node], head[node] = now, now, used
    return used + 1


@inlined
def _pick(edges: Edges, node: int, uniform: float) -> int:
    """Choose the node that this node copies, in proportion to the rates of its edges."""
    first, end = edges.first[node], edges.first[node + 1]
    mark = uniform + (edges.bounds[first - 1] if first else 0.0)
    return edges.copied[edge_at(edges.bounds, first, end - first, mark)]
