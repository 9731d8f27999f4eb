"""The resets of a realisation that runs forward in time: when they happen, and along which edges.

Resets do not depend on the positions, so `next_resets` draws a batch of them before any particle
moves. That leaves short loops, which the processor runs several times as fast as one long loop.

Every clock is fresh at time 0. A tick's time is the sum of its clock's intervals in units of their
mean, divided by the rate. So periodic ticks are at whole multiples of the period, with no rounding
that adds up.
"""

import math
from typing import NamedTuple

import numpy as np

from nested_resetting.model import Model
from nested_resetting.model.clocks import Clock
from nested_resetting.simulation.shared.compiling import ONE, inlined
from nested_resetting.simulation.shared.edge_table import (
    Edges,
    Indices,
    edge_among,
    edge_of,
    has_choices,
)
from nested_resetting.simulation.shared.event_queue import empty_queue, reschedule, schedule_all
from nested_resetting.simulation.shared.streams import Stream
from nested_resetting.simulation.shared.supply import CHOICE, INTERVAL, Laws, Numbers, take
from nested_resetting.validation import Floats, Integers

SAME_INSTANT = 1 + 1e-12  # the largest ratio of two times that count as one
BATCH = 256  # resets, unless more happen at one instant
# How the clocks are simulated. Poisson clocks merge into one, each of whose ticks resets one node.
# A shared clock resets all nodes at each tick, and so do periodic clocks of one rate.
MERGED, TOGETHER, QUEUED = range(3)


class Clocks(NamedTuple):
    """The clocks of one realisation. The next reset is at the time `due[1]`."""

    kind: int
    rates: Floats  # [clock]
    phase: Floats  # [clock]: the time of the next tick, in mean intervals
    due: Floats  # with `soonest`, the queue of the next ticks
    soonest: Integers

    @staticmethod
    def of(model: Model) -> "Clocks":
        clock, rates = model.clock, model.wiring.total_rates
        if (
            clock.is_shared
            or clock.is_memoryless
            or (clock.has_equal_intervals and not np.ptp(rates))
        ):
            kind, rates = MERGED if clock.is_poisson else TOGETHER, rates.max(keepdims=True)
        else:
            kind = QUEUED
        return Clocks(kind, rates, np.empty(len(rates)), *empty_queue(len(rates)))

    def copied(self) -> "Clocks":
        kind, rates, phase, due, soonest = self
        return Clocks(kind, rates, phase.copy(), due.copy(), soonest.copy())


class Batch(NamedTuple):
    """Some consecutive resets."""

    times: Floats
    copier: Indices
    copied: Indices  # the source is the number of nodes

    @staticmethod
    def of(nodes: int) -> "Batch":
        length = max(BATCH, nodes)
        return Batch(np.empty(length), np.empty(length, np.uint32), np.empty(length, np.uint32))


def laws_of_resets(clock: Clock, rng: Stream) -> Laws:
    """The numbers that the resets take. A batch takes at most one of each kind for each reset."""

    def intervals(out: Floats) -> None:
        if clock.is_memoryless:
            rng.standard_exponential(out=out)
        else:
            out[:] = clock.intervals(rng.as_generator, len(out))

    return {INTERVAL: intervals, CHOICE: lambda out: rng.random(out=out)}


@inlined
def wind_up(edges: Edges, clocks: Clocks, numbers: Numbers) -> None:
    """Start every clock afresh, at time 0."""
    if clocks.kind == MERGED:
        narrow(edges, clocks, numbers, 0.0, len(edges.first) - 1)
        return
    first, leaves = take(numbers, INTERVAL, len(clocks.phase)), len(clocks.due) // 2
    for clock in range(len(clocks.phase)):
        clocks.phase[clock] = numbers.values[INTERVAL, first + np.uint64(clock)]
        clocks.due[np.uint64(leaves + clock)] = clocks.phase[clock] / clocks.rates[clock]
    schedule_all(clocks.due, clocks.soonest)


@inlined
def narrow(edges: Edges, clocks: Clocks, numbers: Numbers, now: float, nodes: int) -> None:
    """Prepare for `next_resets` to be called with only so many of the first nodes from now on."""
    if clocks.kind == MERGED:
        rate = edges.bounds[np.uint64(edges.first[np.uint64(nodes)] - 1)]
        clocks.due[1] = now + numbers.values[INTERVAL, take(numbers, INTERVAL, 1)] / rate


@inlined
def next_resets(
    edges: Edges,
    clocks: Clocks,
    numbers: Numbers,
    nodes: int,
    until: float,
    most: int,
    batch: Batch,
) -> tuple[int, bool]:
    """Draw the next resets of the first `nodes` nodes. The first must be due by the time `until`.

    Returns their number, and whether they are simultaneous. If they are, each copies the state from
    just before that instant. Otherwise there are at most `most` of them, up to the time `until`.
    """
    if clocks.kind == MERGED:
        return _merged(edges, clocks, numbers, nodes, until, most, batch), False
    if clocks.kind == TOGETHER and nodes > 1:
        count, at_once, time = nodes, True, clocks.due[1]
        for node in range(nodes):
            batch.times[node], batch.copier[node] = time, node
        clocks.phase[0] += numbers.values[INTERVAL, take(numbers, INTERVAL, 1)]
        clocks.due[1] = clocks.phase[0] / clocks.rates[0]
    else:
        count, at_once = _queued(clocks, numbers, nodes, until, most, batch)
    if not has_choices(edges):
        for reset in range(count):
            batch.copied[reset] = edges.copied[batch.copier[reset]]
    else:
        first = take(numbers, CHOICE, count)
        for reset in range(count):
            uniform = numbers.values[CHOICE, first + np.uint64(reset)]
            batch.copied[reset] = edges.copied[edge_of(edges, batch.copier[reset], uniform)]
    return count, at_once


@inlined
def _merged(
    edges: Edges,
    clocks: Clocks,
    numbers: Numbers,
    nodes: int,
    until: float,
    most: int,
    batch: Batch,
) -> int:
    among = edges.first[np.uint64(nodes)]
    time, mean = clocks.due[1], 1 / edges.bounds[np.uint64(among - 1)]
    interval, choice, count = numbers.used[INTERVAL], numbers.used[CHOICE], np.uint64(0)
    while time <= until and count < np.uint64(most):
        edge = edge_among(edges, among, numbers.values[CHOICE, choice + count])
        batch.times[count] = time
        batch.copier[count], batch.copied[count] = edges.copier[edge], edges.copied[edge]
        time += mean * numbers.values[INTERVAL, interval + count]
        count += ONE
    numbers.used[INTERVAL], numbers.used[CHOICE] = interval + count, choice + count
    clocks.due[1] = time
    return int(np.int64(count))


@inlined
def _queued(
    clocks: Clocks, numbers: Numbers, nodes: int, until: float, most: int, batch: Batch
) -> tuple[int, bool]:
    """Take ticks from the queue. Ticks of several nodes at one instant get a batch of their own.

    The ticks of one node's burst follow each other, however close they are.
    """
    due, soonest, phase = clocks.due, clocks.soonest, clocks.phase
    interval, count, at_once = numbers.used[INTERVAL], np.uint64(0), False
    time, node = due[1], np.uint64(soonest[1])
    while time <= until and (at_once or count < np.uint64(most)):
        before, later = phase[node], math.inf
        if node < np.uint64(nodes):
            phase[node] += numbers.values[INTERVAL, interval + count]
            later = phase[node] / clocks.rates[node]
        following, other = reschedule(due, soonest, node, later)
        is_tied = following <= time * SAME_INSTANT < later
        if is_tied and count and not at_once:  # the tick is put back, for the next batch
            phase[node] = before
            reschedule(due, soonest, node, time)
            break
        if node < np.uint64(nodes):
            batch.times[count], batch.copier[count] = time, node
            count += ONE
        if at_once and not is_tied:
            break
        at_once, node = is_tied, other
        time = time if is_tied else following
    numbers.used[INTERVAL] = interval + count
    return int(np.int64(count)), at_once
