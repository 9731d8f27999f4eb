"""The compiled loop for first passages to a target that is looked for at intervals.

In this module, positions are the distances by which the particles are short of the target.
"""

import math
from typing import NamedTuple

import numpy as np

from nested_resetting.simulation.compiled.passage_kernel import Course, await_all, write_arrivals
from nested_resetting.simulation.compiled.steps import (
    LEFT,
    NODES,
    ROW,
    STEP,
    Dynamics,
    Heard,
    State,
    bring_up_to_date,
    carry_out,
    put_at_the_start,
    with_constants,
)
from nested_resetting.simulation.shared.compiling import event_loop, inlined
from nested_resetting.simulation.shared.edge_table import Edges, Indices
from nested_resetting.simulation.shared.linear_motion import step_of
from nested_resetting.simulation.shared.resets import (
    BATCH,
    SAME_INSTANT,
    Batch,
    Clocks,
    narrow,
    next_resets,
    wind_up,
)
from nested_resetting.simulation.shared.sides import after_look, after_reset
from nested_resetting.simulation.shared.supply import KICK, Numbers, has_enough
from nested_resetting.validation import Floats, Integers


class Watch(NamedTuple):
    """When the target is looked for, and for which nodes."""

    spacing: float
    waiting: Indices  # the count LEFT of its first entries are the awaited nodes, in rising order
    sides: Integers  # [node]: what is known of its crossings, if jumps do not count


@event_loop
def look_out(
    given: Dynamics,
    edges: Edges,
    clocks: Clocks,
    numbers: Numbers,
    heard: Heard,
    state: State,
    batch: Batch,
    course: Course,
    watch: Watch,
    out: Floats,
) -> bool:
    """Fill `out` with one trial per row, until it is full or the random numbers run out.

    The count STEP is the number of the next look. The result is false if a position was not finite.
    """
    dynamics = with_constants(given)
    counts, now, waiting = state.counts, state.updated[-1], watch.waiting
    row, nodes, look, left = counts[ROW], counts[NODES], counts[STEP], counts[LEFT]
    moves_copiers, longest = (
        dynamics.fraction < 1 or not course.jumps_count,
        course.longest * SAME_INSTANT,
    )
    usual = watch.spacing, step_of(dynamics.law, watch.spacing)
    while row < len(out) and has_enough(numbers):
        if not nodes:
            put_at_the_start(dynamics, state)
            wind_up(edges, clocks, numbers)
            nodes, look, left, now = len(state.position), 1, _line_up(course, watch), 0.0
        until = look * watch.spacing * SAME_INSTANT
        if clocks.due[1] <= until and look * watch.spacing <= longest:
            count, at_once = next_resets(edges, clocks, numbers, nodes, until, BATCH, batch)
            carry_out(dynamics, numbers, heard, state, batch, nodes, count, at_once, moves_copiers)
            for reset in range(0 if course.jumps_count else count):
                n, before, landed = batch.copier[reset], state.before[reset], state.landings[reset]
                watch.sides[n] = after_reset(watch.sides[n], before <= 0, landed <= 0)
            now = batch.times[np.uint64(count - 1)] if count else now
        arrivals, due = 0, clocks.due[1]
        while True:
            time = look * watch.spacing
            if due <= time * SAME_INSTANT or time > longest:
                break
            now, look = max(now, time), look + 1
            bring_up_to_date(dynamics, numbers, state, waiting, left, now, usual)
            for place in range(left):
                n, x = waiting[place], state.position[waiting[place]]
                if course.jumps_count and 0 < x < math.inf:
                    continue
                if not math.isfinite(x):
                    return False
                watch.sides[n], has_moved_across = after_look(watch.sides[n], x <= 0)
                if course.jumps_count or has_moved_across:
                    course.arrived[n], arrivals = time, arrivals + 1
            if arrivals or numbers.used[KICK] >= numbers.room:
                break
        if arrivals == left or (arrivals and course.first_only) or look * watch.spacing > longest:
            write_arrivals(course, out, row)
            row, nodes = row + 1, 0
        elif arrivals:
            left = _close_ranks(course, watch, left)
            if course.needed[waiting[np.uint64(left - 1)]] < nodes:
                nodes = course.needed[waiting[np.uint64(left - 1)]]
                narrow(edges, clocks, numbers, now, nodes)
    counts[ROW], counts[NODES], counts[STEP], counts[LEFT], state.updated[-1] = (
        row,
        nodes,
        look,
        left,
        now,
    )
    return True


@inlined
def _line_up(course: Course, watch: Watch) -> int:
    """Await all chosen nodes, and return how many different ones they are."""
    count = await_all(course)
    for node in range(count):
        watch.waiting[node], watch.sides[node] = node, 0
    return _close_ranks(course, watch, count)


@inlined
def _close_ranks(course: Course, watch: Watch, count: int) -> int:
    """Keep those of the first `count` waiting nodes that have not arrived, and count them."""
    left = np.uint64(0)
    for place in range(count):
        watch.waiting[left] = n = watch.waiting[place]
        left += np.uint64(course.arrived[n] == math.inf)
    return int(np.int64(left))
