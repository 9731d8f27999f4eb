"""Exact draws of the steady state for any motion and clock: first the ancestry, then the motion."""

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
from nested_resetting.simulation.general.descent import AT_ONCE, Descent, Stretches
from nested_resetting.simulation.shared.long_calls import (
    LONGEST,
    Advance,
    fill_in_blocks,
    require_room,
)
from nested_resetting.simulation.shared.routes import Routes, routes_of
from nested_resetting.simulation.shared.streams import Purpose, numpy_stream
from nested_resetting.validation import Floats, Integers

_NUMBERS = 2**13  # of each kind, that are drawn at once
_BYTES_PER_STRETCH = 150
_WIDEST = 1e12  # ratio of a lineage's age to the shortest wait, which a double then still resolves
_ALTERNATIVES = "draw a single node of a chain with `nodes`, or start afresh with `time`"


def steady_draws(
    model: Model, chosen: Integers, size: int, seed: int, cores: int, bar: bool
) -> Floats:
    """Draw the states of the chosen nodes in the steady state, as [draw, node]."""
    descent, starts = Descent(model), np.unique(chosen)
    routes = routes_of(model.wiring, starts)
    if work.lineages(model)[1][starts].max() * routes.totals.max() > _WIDEST:
        raise InputError(
            f"a model with {model.kinetics} cannot be sampled on this network, because the time "
            f"that a value takes from the source is over {_WIDEST:g} times the shortest mean wait"
        )
    hops, idle = work.of_draw(model, starts) / work.HOP, work.of_idle_ticks(model, starts, size)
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
        seconds=size * (work.STRETCH * hops + idle),
        size=8.0 * size * len(chosen) * descent.components + cores * _BYTES_PER_STRETCH * stretches,
        cores=max(1, min(cores, size)),
        advice=advice,
    )
    out, column = np.empty((size, len(chosen), *descent.shape)), np.searchsorted(starts, chosen)

    def fill(block: Floats, number: int, advance: Advance) -> None:
        rng = numpy_stream(seed, Purpose.ANCESTRY, len(model.nodes), number)
        forest, firsts = lay_out(routes, model.clock, len(block), rng, advance)
        block[:] = descent.run(forest, rng).of(firsts[:, None] + column)

    fill_in_blocks(out, max(1, int(AT_ONCE / stretches)), fill, cores, bar)
    return out


def lay_out(
    routes: Routes, clock: Clock, draws: int, rng: np.random.Generator, advance: Advance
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
            trace_together(routes, lineages, *numbers, forest, firsts)
        else:
            trace(routes, lineages, clock.is_memoryless, *numbers, forest, firsts)
        if lineages.times[NOW] == math.inf or lineages.times[OVERDUE] * work.TICK > LONGEST:
            raise InputError(
                f"with the clock {clock!r}, a lineage turned out to be too old for a double, or "
                f"to be followed within {spoken(LONGEST)}: use a lighter tail, {_ALTERNATIVES}"
            )
        advance(counts[ROW] - before)
    return forest.first(counts[STRETCH]), firsts
