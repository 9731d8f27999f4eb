"""The compiled inner loop for first passages, which needs no time step.

Let a particle be at the distances a and b short of the target at the two ends of a time dt without
a reset. The particle has crossed the target in between with the probability exp(-a b / (D dt)), or
with certainty if a b <= 0. In this module, positions are such distances from the target.

The paper's model keeps the numbers of its seeds, so the order in which it takes them must stay.
"""

import math
from typing import NamedTuple

import numpy as np

from nested_resetting.simulation.compiled.steps import (
    Dynamics,
    Heard,
    State,
    hear,
    landing,
    put_at_the_start,
    with_constants,
)
from nested_resetting.simulation.shared.bridge import crossing_share
from nested_resetting.simulation.shared.compiling import ONE, event_loop, inlined
from nested_resetting.simulation.shared.edge_table import Edges, Indices, edge_among
from nested_resetting.simulation.shared.resets import (
    BATCH,
    SAME_INSTANT,
    Batch,
    Clocks,
    next_resets,
    wind_up,
)
from nested_resetting.simulation.shared.supply import (
    DRAW,
    EXPONENTIAL,
    NORMAL,
    UNIFORM,
    Numbers,
    has_enough,
)
from nested_resetting.validation import Floats

MOST_USED = 2  # the most random numbers of each kind that one particle's update uses
# All particles are updated after this many resets per particle. Otherwise the passage of a particle
# that rarely resets could go unnoticed for long.
_SWEEP_EVERY = 8


class Course(NamedTuple):
    """The rules of the trials, and the arrivals of the trial in progress."""

    chosen: Indices  # the nodes whose arrival is awaited
    needed: Indices  # [node]: how many of the first nodes those up to this one depend on
    jumps_count: bool
    first_only: bool  # whether a trial ends at its first arrival
    longest: float
    arrived: Floats  # [node]: the time of arrival, or inf before it, or 0 if it is not awaited


Scene = tuple[Dynamics, Numbers, Heard, State, Batch, Course]
# How many exponential, uniform and normal numbers have been used, and how many nodes have arrived.
Tally = tuple[np.uint64, np.uint64, np.uint64, int]


@event_loop
def race(
    given: Dynamics,
    edges: Edges,
    clocks: Clocks | None,
    numbers: Numbers,
    heard: Heard,
    state: State,
    batch: Batch,
    course: Course,
    out: Floats,
) -> None:
    """Fill `out` with one trial per row, until it is full or the random numbers run out.

    For the Poisson clock, `clocks` is None, and each reset is drawn when it is needed. Other clocks
    give batches, of which the resets from the count PLACE up to COUNT are still to come. NODES
    ends with the last node that is awaited, STEP counts the resets since the last sweep, and LEFT
    counts the arrivals.
    """
    dynamics, counts, used = with_constants(given), state.counts, numbers.used
    row, awaited, since_sweep, arrivals, place, count = counts
    tally = used[EXPONENTIAL], used[UNIFORM], used[NORMAL], arrivals
    scene = dynamics, numbers, heard, state, batch, course
    now, latest = state.updated[-1], course.longest * SAME_INSTANT
    while row < len(out) and may_go_on(numbers, tally):
        if clocks is not None and place == count and not has_enough(numbers):
            break
        if not awaited:
            put_at_the_start(dynamics, state)
            awaited, since_sweep, now, place, count = await_all(course), 0, 0.0, 0, 0
            tally = tally[0], tally[1], tally[2], 0
            if clocks is not None:
                wind_up(edges, clocks, numbers)
        nodes, resets, arrivals = course.needed[np.uint64(awaited - 1)], 1, tally[3]
        if clocks is not None and place == count:
            most = min(1 + count + count // 2, BATCH)
            count, at_once = next_resets(edges, clocks, numbers, nodes, math.inf, most, batch)
            place, resets = 0, count if at_once else 1
            if not count:
                continue
        is_won, sweep_at = course.first_only and arrivals > 0, _SWEEP_EVERY * awaited
        while True:
            if clocks is None:
                (e, u, g, _), among = tally, edges.first[nodes]
                time = now + numbers.values[EXPONENTIAL, e] / edges.bounds[np.uint32(among - 1)]
                edge = edge_among(edges, among, numbers.values[UNIFORM, u])
                tally = e + ONE, u + ONE, g, arrivals
                pair = edges.copier[edge], edges.copied[edge]
            else:
                time, pair = batch.times[np.uint64(place)], _pair_at(batch, place)
            since_sweep += resets
            is_over = is_won or time > latest
            if is_over or since_sweep > sweep_at or resets > 1:
                swept = awaited if is_over or since_sweep > sweep_at else 0
                since_sweep = 0 if swept else since_sweep
                now = now if is_won else min(time, course.longest)
                tally = _instant(scene, clocks, pair, place, resets, swept, is_over, now, tally)
                place += resets
                break
            # Most resets come here, where the compiler knows that there is only one to apply.
            now, place = time, place + 1
            tally = _instant(scene, clocks, pair, place, 1, 0, False, now, tally)
            is_spent = clocks is not None and place == count
            if tally[3] > arrivals or is_spent or not may_go_on(numbers, tally):
                break
        while awaited and (is_over or course.arrived[np.uint64(awaited - 1)] < math.inf):
            awaited -= 1
        if not awaited:
            write_arrivals(course, out, row)
            row, place = row + 1, count
    used[EXPONENTIAL], used[UNIFORM], used[NORMAL], arrivals = tally
    for index, each in enumerate((row, awaited, since_sweep, arrivals, place, count)):
        counts[index] = each
    state.updated[-1] = now


@inlined
def may_go_on(numbers: Numbers, tally: Tally) -> bool:
    return bool(max(tally[0], tally[1], tally[2], numbers.used[DRAW]) < numbers.room)


@inlined
def _pair_at(batch: Batch, place: int) -> tuple[np.uint32, np.uint32]:
    return batch.copier[np.uint64(place)], batch.copied[np.uint64(place)]


@inlined
def _instant(
    scene: Scene,
    clocks: Clocks | None,
    pair: tuple[np.uint32, np.uint32],
    place: int,
    resets: int,
    swept: int,
    is_over: bool,
    now: float,
    tally: Tally,
) -> Tally:
    """Apply the resets of one instant, of which `pair` is the first and `place` its place.

    The nodes that they need are updated first, and in a sweep so are the first `swept` nodes.
    """
    dynamics, _, _, state, batch, course = scene
    short, updated, arrived = state.position, state.updated, course.arrived
    for reset in range(resets):
        i, k = _pair_at(batch, place + reset) if reset else pair
        if k < len(short) and (clocks is None or updated[k] < now):
            tally = update(scene, k, now, tally)
        if (dynamics.fraction < 1 or arrived[i] == math.inf) and (
            clocks is None or updated[i] < now
        ):
            tally = update(scene, i, now, tally)
    for n in range(swept):
        if arrived[n] == math.inf and (clocks is None or updated[n] < now):
            tally = update(scene, np.uint32(n), now, tally)
    for reset in range(resets):
        each = _pair_at(batch, place + reset) if reset else pair
        tally = land(scene, each, reset, is_over, now, tally)
    for reset in range(resets):
        i = (_pair_at(batch, place + reset) if reset else pair)[0]
        short[i], updated[i] = state.landings[reset], now
    return tally


@inlined
def land(
    scene: Scene,
    pair: tuple[np.uint32, np.uint32],
    reset: int,
    is_over: bool,
    now: float,
    tally: Tally,
) -> Tally:
    """Note where this reset lands, and whether that is an arrival. The node does not move yet."""
    (dynamics, numbers, heard, state, _, course), (e, u, g, arrivals) = scene, tally
    short, (i, k) = state.position, pair
    other = short[k] if k < len(short) else hear(heard, numbers, i)
    x = state.landings[reset] = landing(dynamics, short[i], other, numbers, g)
    if x <= 0 and course.arrived[i] == math.inf and course.jumps_count and not is_over:
        course.arrived[i], arrivals = now, arrivals + 1
    return e, u, g + np.uint64(dynamics.noise > 0), arrivals


@inlined
def update(scene: Scene, n: np.uint32, now: float, tally: Tally) -> Tally:
    """Bring this node up to date, and find whether and when it has crossed the target meanwhile."""
    (dynamics, numbers, _, state, _, course), (e, u, g, arrivals) = scene, tally
    a, then, values = state.position[n], state.updated[n], numbers.values
    stretch = dynamics.diffusion[n] * (now - then)
    b = a + dynamics.law.drift * (now - then) + math.sqrt(2 * stretch) * values[NORMAL, g]
    state.position[n], state.updated[n] = b, now
    if course.arrived[n] < math.inf or a * b > values[EXPONENTIAL, e] * stretch:
        return e + ONE, u, g + ONE, arrivals
    share = crossing_share(abs(a), abs(b), stretch, values[NORMAL, g + ONE], values[UNIFORM, u])
    course.arrived[n] = then + share * (now - then)
    return e + ONE, u + ONE, g + ONE + ONE, arrivals + 1


@inlined
def await_all(course: Course) -> int:
    """Await the chosen nodes, and return the number of nodes up to the last of them."""
    awaited = 0
    for n in course.chosen:
        course.arrived[n], awaited = math.inf, max(awaited, n + 1)
    return awaited


@inlined
def write_arrivals(course: Course, out: Floats, row: int) -> None:
    """Write the times of a trial that has ended. If only the first counts, later ones are inf."""
    latest = math.inf
    if course.first_only:
        for n in course.chosen:
            latest = min(latest, course.arrived[n])
    for column in range(len(course.chosen)):
        time = course.arrived[course.chosen[column]]
        out[np.uint64(row), column] = time if time <= latest else math.inf
