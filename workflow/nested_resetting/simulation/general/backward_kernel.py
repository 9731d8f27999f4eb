"""The ancestry of a draw, for any clock that is stationary.

One lineage starts on each node that is drawn, and goes back in time. At its node's last tick it
hops along an edge. It merges with any lineage that it finds there, and it ends at the source.
At the time `horizon` it has come back to the start, and ends there too.

All lineages that visit a node share that node's ticks. The first visitor waits for one age of the
clock, since the clock is stationary. For a later visitor, the clock is followed on from the tick at
which the last one left, interval by interval. Time counts backward here.
"""

import math
from typing import NamedTuple

import numpy as np

from nested_resetting.simulation.general.descent import FROM_SOURCE, FROM_THE_START, Stretches
from nested_resetting.simulation.shared.compiling import event_loop, inlined
from nested_resetting.simulation.shared.event_queue import empty_queue, reschedule, schedule_all
from nested_resetting.simulation.shared.routes import Routes, destination
from nested_resetting.validation import Floats, Integers

ROW, ALIVE, SLOT, STRETCH, AGE, INTERVAL, UNIFORM = range(7)  # what `Lineages.counts` holds
NOW, OVERDUE = range(2)  # what `Lineages.times` holds


class Lineages(NamedTuple):
    """The state of the draw in progress. Each lineage keeps the slot in which it started."""

    counts: Integers
    times: Floats  # OVERDUE is how many mean intervals the clock at SLOT's node is behind, if >= 0
    node: Integers  # [slot]
    stretch: Integers  # [slot]
    since: Floats  # [slot]: when it began that stretch
    due: Floats  # with `soonest`, the queue of the lineages' next hops
    soonest: Integers
    occupant: Integers  # [node]: a slot, or -1
    visited: Integers  # [node]: the last draw in which a lineage left it
    left: Floats  # [node]: when that was

    @staticmethod
    def of(routes: Routes) -> "Lineages":
        slots, nodes = len(routes.starts), len(routes.totals)
        due, soonest = empty_queue(slots)
        return Lineages(
            counts=np.zeros(7, np.int64),
            times=np.array([0.0, -1.0]),
            node=np.empty(slots, np.int64),
            stretch=np.empty(slots, np.int64),
            since=np.empty(slots),
            due=due,
            soonest=soonest,
            occupant=np.full(nodes, -1),
            visited=np.full(nodes, -1),
            left=np.zeros(nodes),
        )


@event_loop
def trace(
    routes: Routes,
    lineages: Lineages,
    horizon: float,
    memoryless: bool,
    ages: Floats,
    intervals: Floats,
    uniforms: Floats,
    forest: Stretches,
    firsts: Integers,
) -> None:
    """Lay out a draw for each entry of `firsts`, until the random numbers or the forest run short.

    The stretches that end on the drawn nodes lie together, and `firsts` gets the first of them.
    """
    row, alive, slot, used, a, i, u = lineages.counts
    (now, overdue), due, soonest = lineages.times, lineages.due, lineages.soonest
    size, slots = len(routes.totals), len(routes.starts)
    while row < len(firsts) and i < len(intervals) and u < len(uniforms):
        needed = 1 if alive else slots
        if a + needed > len(ages) or used + needed > len(forest.parent):
            break
        if not alive:
            _start(routes, lineages, ages[a:], used)
            firsts[row], alive, used, a = used, slots, used + slots, a + slots
            continue
        if overdue < 0:
            slot, now = soonest[1], due[1]
            if now > horizon:
                for slot in range(slots):
                    if due[len(due) // 2 + slot] < math.inf:
                        _end_at_the_start(lineages, forest, slot, horizon)
                alive, row = 0, row + 1
                continue
            if now == math.inf:
                break
            here = np.uint64(lineages.node[np.uint64(slot)])
            lineages.occupant[here], lineages.visited[here], lineages.left[here] = -1, row, now
            there = np.uint64(routes.ahead[routes.first[here], 0])
            if routes.first[here + np.uint64(1)] - routes.first[here] > 1:
                there, u = np.uint64(destination(routes, here, uniforms[u])), u + 1
            if there == size or lineages.occupant[there] >= 0:
                _end_stretch(
                    lineages, forest, slot, now, FROM_SOURCE if there == size else used, True
                )
                if there < size:
                    _end_stretch(lineages, forest, lineages.occupant[there], now, used, False)
                    used += 1
                reschedule(due, soonest, slot, math.inf)
                alive -= 1
                row += alive == 0
                continue
            if routes.noise or routes.two_d[there] != routes.two_d[here]:
                _end_stretch(lineages, forest, slot, now, used, True)
                used += 1
            lineages.node[np.uint64(slot)], lineages.occupant[there] = there, slot
            if memoryless or lineages.visited[there] != row:
                reschedule(due, soonest, slot, now + ages[np.uint64(a)] / routes.totals[there])
                a += 1
                continue
            overdue = (now - lineages.left[there]) * routes.totals[there]
        while overdue >= 0 and i < len(intervals):
            overdue, i = overdue - intervals[np.uint64(i)], i + 1
        if overdue < 0:
            reschedule(due, soonest, slot, now - overdue / routes.totals[lineages.node[slot]])
    for place, count in enumerate((row, alive, slot, used, a, i, u)):
        lineages.counts[place] = count
    lineages.times[NOW], lineages.times[OVERDUE] = now, overdue


@event_loop
def trace_together(
    routes: Routes,
    lineages: Lineages,
    horizon: float,
    ages: Floats,
    intervals: Floats,
    uniforms: Floats,
    forest: Stretches,
    firsts: Integers,
) -> None:
    """Do as `trace` does, for a clock that all nodes share.

    All lineages hop at each tick, and those that arrive on one node merge. The lineages that go on
    are moved into the first slots.
    """
    row, alive, _, used, a, i, u = lineages.counts
    now, size, slots = lineages.times[NOW], len(routes.totals), len(routes.starts)
    while row < len(firsts) and a < len(ages) and i < len(intervals):
        if u + slots > len(uniforms) or used + 2 * slots > len(forest.parent):
            break
        if alive:
            now, i = now + intervals[i] / routes.totals[0], i + 1
        else:
            for slot in range(slots):
                lineages.node[slot], lineages.since[slot] = routes.starts[slot], 0.0
                lineages.stretch[slot] = used + slot
            firsts[row], alive, used = used, slots, used + slots
            now, a = ages[a] / routes.totals[0], a + 1
        if now > horizon:
            for slot in range(alive):
                _end_at_the_start(lineages, forest, slot, horizon)
            alive, row = 0, row + 1
            continue
        if now == math.inf:
            break
        going_on = 0
        for slot in range(alive):
            here = np.uint64(lineages.node[slot])
            there, u = np.int64(destination(routes, here, uniforms[u])), u + 1
            if there == size:
                _end_stretch(lineages, forest, slot, now, FROM_SOURCE, True)
            elif lineages.occupant[there] >= 0:
                _end_stretch(lineages, forest, slot, now, used, True)
                _end_stretch(lineages, forest, lineages.occupant[there], now, used, False)
                used += 1
            else:
                if routes.noise or routes.two_d[there] != routes.two_d[here]:
                    _end_stretch(lineages, forest, slot, now, used, True)
                    used += 1
                lineages.node[going_on], lineages.occupant[there] = there, going_on
                lineages.stretch[going_on] = lineages.stretch[slot]
                lineages.since[going_on], going_on = lineages.since[slot], going_on + 1
        alive, row = going_on, row + (going_on == 0)
        for slot in range(alive):
            lineages.occupant[lineages.node[slot]] = -1
    for place, count in enumerate((row, alive, 0, used, a, i, u)):
        lineages.counts[place] = count
    lineages.times[NOW] = now


@inlined
def _start(routes: Routes, lineages: Lineages, ages: Floats, first: int) -> None:
    """Put a lineage on each node that is drawn, each on a stretch of its own."""
    due, soonest, leaves = lineages.due, lineages.soonest, len(lineages.due) // 2
    for slot in range(len(routes.starts)):
        node = routes.starts[slot]
        lineages.node[slot], lineages.occupant[node] = node, slot
        lineages.stretch[slot], lineages.since[slot] = first + slot, 0.0
        due[leaves + slot] = ages[slot] / routes.totals[node]
    schedule_all(due, soonest)


@inlined
def _end_stretch(
    lineages: Lineages, forest: Stretches, slot: int, now: float, parent: int, is_copy: bool
) -> None:
    """Record the stretch whose beginning the lineage has reached, and move on to `parent`."""
    own = np.uint64(slot)
    stretch = np.uint64(lineages.stretch[own])
    forest.parent[stretch], forest.duration[stretch] = parent, now - lineages.since[own]
    forest.node[stretch], forest.is_copy[stretch] = lineages.node[own], is_copy
    lineages.stretch[own], lineages.since[own] = parent, now


@inlined
def _end_at_the_start(lineages: Lineages, forest: Stretches, slot: int, horizon: float) -> None:
    lineages.occupant[lineages.node[slot]] = -1
    _end_stretch(lineages, forest, slot, horizon, FROM_THE_START, False)
