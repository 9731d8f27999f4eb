"""Exact draws for any motion and clock: first the ancestry, then the motion.

The lineages are followed back for a given time. For the steady state, that time is infinite. A
clock without memory is stationary from the start, so a finite time gives the state at that time.
"""

import math

import numpy as np

from nested_resetting.errors import InputError, spoken
from nested_resetting.measurement import work
from nested_resetting.model import Model
from nested_resetting.model.clocks import Clock
from nested_resetting.simulation.general.backward_kernel import (
    AGE,
    INTERVAL,
    NOW,
    OVERDUE,
    ROW,
    STRETCH,
    UNIFORM,
    Lineages,
    trace,
    trace_together,
)
from nested_resetting.simulation.general.descent import Descent, Stretches
from nested_resetting.simulation.shared.long_calls import (
    LONGEST,
    Advance,
    fill_in_blocks,
    require_room,
)
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.routes import Routes, routes_of
from nested_resetting.simulation.shared.streams import Purpose, numpy_stream
from nested_resetting.validation import Floats, Integers

# So many stretches make a forest whose arrays stay in the processor's cache. The numbers of a seed
# depend on this size.
_AT_ONCE = 2**16
_NUMBERS = 2**13  # of each kind, that are drawn at once
_BYTES_PER_STRETCH = 150
_WIDEST = 1e12  # ratio of a lineage's age to the shortest wait, which a double then still resolves
_ALTERNATIVES = "draw a single node of a chain with `nodes`, or start afresh with `time`"


def seconds(part: Part, time: float) -> float:
    """The seconds of one draw, with a clock that has no memory; inf if it cannot be made."""
    starts = np.unique(part.chosen)
    try:
        if _is_too_old(part.model, starts, time):
            return math.inf
        return work.of_lineages(part.model, starts, time)
    except InputError:  # the ages of the lineages cannot be computed
        return math.inf


def _is_too_old(model: Model, starts: Integers, time: float) -> bool:
    oldest = min(work.lineages(model)[1][starts].max(), time)
    return bool(oldest * model.wiring.total_rates.max() > _WIDEST)


def draws(part: Part, time: float, size: int, seed: int, cores: int, bar: bool) -> Floats:
    """Draw the states of the chosen nodes after this time, as [draw, node]."""
    model, chosen, descent, starts = part.model, part.chosen, Descent(part), np.unique(part.chosen)
    routes = routes_of(model.wiring, starts)
    if _is_too_old(model, starts, time):
        raise InputError(
            f"a model with {model.kinetics} cannot be sampled on this network, because the time "
            f"that a value takes from the source is over {_WIDEST:g} times the shortest mean wait"
        )
    hops, idle = work.hops(model, starts, time), work.of_idle_ticks(model, starts, size)
    # A stretch ends at every merge, and at a hop too if the copy misses or D changes. This estimate
    # sets the size of the blocks, so a change to it would change the numbers of a seed.
    stretches = 2 * len(starts) + (hops if model.copy_noise or descent.nodes_differ else 0)
    advice = "ask for fewer rows"
    if idle > work.STRETCH * hops:
        advice += (
            f" (the clocks must be followed back as far as the oldest lineage), {_ALTERNATIVES}"
        )
    require_room(
        f"a sample of {size:,} rows for {len(chosen):,} particles",
        seconds=size * (work.of_lineages(model, starts, time) + idle),
        size=8.0 * size * len(chosen) * descent.components + cores * _BYTES_PER_STRETCH * stretches,
        cores=max(1, min(cores, size)),
        advice=advice,
    )
    out, column = np.empty((size, len(chosen), *descent.shape)), np.searchsorted(starts, chosen)

    def fill(block: Floats, number: int, advance: Advance) -> None:
        purpose = Purpose.ANCESTRY if time == math.inf else Purpose.BACK_TO_THE_START
        rng = numpy_stream(seed, purpose, part.key, number)
        forest, firsts = lay_out(routes, model.clock, time, len(block), rng, advance)
        block[:] = descent.run(forest, rng).of(firsts[:, None] + column)

    fill_in_blocks(out, max(1, int(_AT_ONCE / stretches)), fill, cores, bar)
    return out


def lay_out(
    routes: Routes,
    clock: Clock,
    time: float,
    draws: int,
    rng: np.random.Generator,
    advance: Advance,
) -> tuple[Stretches, Integers]:
    """Lay out the forest of so many draws, and find the stretch of each draw's first node."""
    lineages, slots = Lineages.of(routes), len(routes.starts)
    forest, firsts = Stretches.empty(2 * slots * (draws + 1)), np.empty(draws, np.int64)
    counts, (ages, intervals, uniforms) = lineages.counts, np.empty((3, 0))
    at_once = slots if clock.is_shared else 1  # lineages that hop
    while (before := counts[ROW]) < draws:
        if counts[AGE] + slots > len(ages):
            ages, counts[AGE] = clock.ages(rng, _NUMBERS + 2 * slots), 0
        if counts[INTERVAL] == len(intervals):
            intervals, counts[INTERVAL] = clock.intervals(rng, _NUMBERS), 0
        if counts[UNIFORM] + at_once > len(uniforms):
            uniforms, counts[UNIFORM] = rng.random(_NUMBERS + at_once - 1), 0
        if counts[STRETCH] + slots * (1 + clock.is_shared) > len(forest.parent):
            forest = Stretches._make(np.append(array, array) for array in forest)
        numbers = ages, intervals, uniforms
        if clock.is_shared:
            trace_together(routes, lineages, time, *numbers, forest, firsts)
        else:
            trace(routes, lineages, time, clock.is_memoryless, *numbers, forest, firsts)
        if lineages.times[NOW] == math.inf or lineages.times[OVERDUE] * work.TICK > LONGEST:
            raise InputError(
                f"with the clock {clock!r}, a lineage turned out to be too old for a double, or "
                f"to be followed within {spoken(LONGEST)}: use a lighter tail, {_ALTERNATIVES}"
            )
        advance(counts[ROW] - before)
    return forest.first(counts[STRETCH]), firsts
