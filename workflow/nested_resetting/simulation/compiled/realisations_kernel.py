"""The compiled loop that runs realisations from the start, and records them at given times."""

from typing import NamedTuple

import numpy as np

from nested_resetting.simulation.compiled.steps import (
    COUNT,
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
    next_resets,
    wind_up,
)
from nested_resetting.simulation.shared.supply import Numbers, has_enough
from nested_resetting.validation import Floats, Integers


class Looks(NamedTuple):
    """What is recorded, and when."""

    nodes: Indices  # all different
    columns: Indices  # the node of each column of the result
    times: Floats  # in rising order
    end: float  # of a realisation

    @staticmethod
    def at(chosen: Integers, times: Floats, end: float) -> "Looks":
        columns = chosen.astype(np.uint32)
        return Looks(np.unique(columns), columns, times, end)


class Log(NamedTuple):
    """The list of all resets. The kernel returns when it has no room for another batch."""

    times: Floats
    copier: Integers  # counted from 1
    copied: Integers  # likewise, with 0 for the source
    landings: Floats


@event_loop
def observe(
    given: Dynamics,
    edges: Edges,
    clocks: Clocks,
    numbers: Numbers,
    heard: Heard,
    state: State,
    batch: Batch,
    looks: Looks,
    log: Log,
    out: Floats,
) -> None:
    """Fill `out`, as [row, look, node], until it is full or the random numbers run out.

    A look at the instant of a reset comes after that reset. The count STEP is the number of looks
    so far, and COUNT is the length of the log. If the log has no room at all, none is kept.
    """
    dynamics = with_constants(given)
    size, counts, now = len(state.position), state.counts, state.updated[-1]
    row, nodes, look = np.uint64(counts[ROW]), counts[NODES], np.uint64(counts[STEP])
    rows, last = np.uint64(len(out)), np.uint64(len(looks.times))
    spacing = looks.times[1] - looks.times[0] if last > 1 else 0.0
    usual = spacing, step_of(dynamics.law, spacing)
    while row < rows and has_enough(numbers):
        if not nodes:
            put_at_the_start(dynamics, state)
            wind_up(edges, clocks, numbers)
            nodes, look, now = size, np.uint64(0), 0.0
        time = looks.times[look] if look < last else looks.end
        if clocks.due[1] <= time * SAME_INSTANT:
            if len(log.times) and counts[COUNT] + len(batch.times) > len(log.times):
                break
            until = time * SAME_INSTANT
            count, at_once = next_resets(edges, clocks, numbers, size, until, BATCH, batch)
            carry_out(
                dynamics, numbers, heard, state, batch, size, count, at_once, dynamics.fraction < 1
            )
            now = batch.times[np.uint64(count - 1)]
            if len(log.times):
                _write_down(log, state, batch, count)
            if clocks.due[1] <= until:
                continue
        if look < last:
            now = max(now, time)
            bring_up_to_date(dynamics, numbers, state, looks.nodes, len(looks.nodes), now, usual)
            for column in range(len(looks.columns)):
                out[row, look, column] = state.position[looks.columns[column]]
            look += np.uint64(1)
        if look == last and time >= looks.end:
            row, nodes = row + np.uint64(1), 0
    counts[ROW], counts[NODES], counts[STEP], state.updated[-1] = row, nodes, look, now


@inlined
def _write_down(log: Log, state: State, batch: Batch, count: int) -> None:
    first, size = state.counts[COUNT], len(state.position)
    for reset in range(count):
        place, copied = np.uint64(first + reset), batch.copied[reset]
        log.times[place], log.landings[place] = batch.times[reset], state.landings[reset]
        log.copier[place], log.copied[place] = (
            batch.copier[reset] + 1,
            (copied + 1) * (copied < size),
        )
    state.counts[COUNT] = first + count
