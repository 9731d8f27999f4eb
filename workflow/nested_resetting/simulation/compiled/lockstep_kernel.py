"""The compiled loop for exact first passages of particles that all reset at the same instants.

Every particle is brought up to date at every tick, so this loop needs neither the batches nor the
sweeps of `passage_kernel`, whose positions and bridges it shares.
"""

import math

import numpy as np

from nested_resetting.simulation.compiled.passage_kernel import (
    Course,
    await_all,
    land,
    may_go_on,
    update,
    write_arrivals,
)
from nested_resetting.simulation.compiled.steps import (
    NODES,
    ROW,
    Dynamics,
    Heard,
    State,
    put_at_the_start,
    with_constants,
)
from nested_resetting.simulation.shared.compiling import ONE, event_loop
from nested_resetting.simulation.shared.edge_table import Edges, edge_of, has_choices
from nested_resetting.simulation.shared.resets import SAME_INSTANT, Batch, Clocks
from nested_resetting.simulation.shared.supply import (
    CHOICE,
    EXPONENTIAL,
    INTERVAL,
    NORMAL,
    UNIFORM,
    Numbers,
)
from nested_resetting.validation import Floats


@event_loop
def race_in_step(
    given: Dynamics,
    edges: Edges,
    clocks: Clocks,
    numbers: Numbers,
    heard: Heard,
    state: State,
    batch: Batch,
    course: Course,
    out: Floats,
) -> None:
    """Fill `out` with one trial per row, until it is full or the random numbers run out.

    The count NODES ends with the last node that is awaited.
    """
    dynamics, used, values = with_constants(given), numbers.used, numbers.values
    scene = dynamics, numbers, heard, state, batch, course
    row, awaited, phase = state.counts[ROW], state.counts[NODES], clocks.phase[0]
    tally = used[EXPONENTIAL], used[UNIFORM], used[NORMAL], 0
    interval, choice = used[INTERVAL], used[CHOICE]
    while row < len(out) and may_go_on(numbers, tally) and max(interval, choice) < numbers.room:
        if not awaited:
            put_at_the_start(dynamics, state)
            awaited, phase, tally = await_all(course), 0.0, (tally[0], tally[1], tally[2], 0)
        phase, interval = phase + values[INTERVAL, interval], interval + ONE
        time, nodes = phase / clocks.rates[0], course.needed[np.uint64(awaited - 1)]
        now, is_over = min(time, course.longest), time > course.longest * SAME_INSTANT
        for node in range(nodes):
            tally = update(scene, np.uint32(node), now, tally)
        for node in range(nodes):
            copier = edge = np.uint32(node)
            if has_choices(edges):
                edge, choice = edge_of(edges, copier, values[CHOICE, choice]), choice + ONE
            tally = land(scene, (copier, edges.copied[edge]), node, is_over, now, tally)
        for node in range(nodes):
            state.position[node] = state.landings[node]
        is_over |= course.first_only and tally[3] > 0
        while awaited and (is_over or course.arrived[np.uint64(awaited - 1)] < math.inf):
            awaited -= 1
        if not awaited:
            write_arrivals(course, out, row)
            row += 1
    used[EXPONENTIAL], used[UNIFORM], used[NORMAL], _ = tally
    used[INTERVAL], used[CHOICE], clocks.phase[0] = interval, choice, phase
    state.counts[ROW], state.counts[NODES] = row, awaited
