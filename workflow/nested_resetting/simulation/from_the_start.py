"""Draws at given times after the start, by whichever method is the quickest for the model."""

import numpy as np

from nested_resetting.measurement import work
from nested_resetting.simulation.compiled import realisations as compiled
from nested_resetting.simulation.general import backward
from nested_resetting.simulation.general import forward as general
from nested_resetting.simulation.general.descent import components_of
from nested_resetting.simulation.shared.long_calls import require_room
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.streams import Purpose
from nested_resetting.validation import Floats

_BRIEF = 0.03  # seconds; a forward run that is quicker is not worth the estimate of another method


def draws_at_one_time(
    part: Part, time: float, size: int, seed: int, cores: int, bar: bool
) -> Floats:
    """The states of the chosen nodes at this time, as [draw, node].

    With whole copies and a clock that has no memory, their lineages can be followed back to time 0.
    That never costs more than a draw of the steady state, however late the time is.
    """
    model = part.model
    if (
        model.kinetics.copies_whole
        and model.clock.is_memoryless
        and not is_quicker_forward(part, time, size)
    ):
        return backward.draws(part, time, size, seed, cores, bar)
    return draws_at(part, np.array([time]), size, seed, cores, bar)[:, 0]


def is_quicker_forward(part: Part, time: float, size: int) -> bool:
    """Whether running forward for this time is quicker than following the lineages back."""
    forward = _seconds(part, time, 1)
    return size * forward < _BRIEF or forward < backward.seconds(part, time)


def draws_at(
    part: Part,
    times: Floats,
    size: int,
    seed: int,
    cores: int,
    bar: bool,
    purpose: Purpose = Purpose.FROM_THE_START,
) -> Floats:
    """The states of the chosen nodes at these times, as [draw, time, node], from forward runs."""
    rising, places = np.unique(times, return_inverse=True)
    end, is_in_order = float(times.max(initial=0)), np.array_equal(rising, times)
    seconds, numbers = (
        size * _seconds(part, end, len(rising)),
        float(size * len(times) * len(part.chosen)),
    )
    span, shorter = f"up to the time {end:g}", "or for fewer or earlier times"
    if purpose == Purpose.ANCESTRY:
        span, shorter = f"with a burn-in to the time {end:g}", "or give an earlier `time`"
    require_room(
        f"a sample of {size:,} rows for {len(part.chosen):,} particles, {span},",
        seconds=seconds,
        size=8 * numbers * components_of(part.model) * (1 if is_in_order else 2),
        cores=max(1, min(cores, size)),
        advice=f"ask for fewer rows, {shorter}",
    )
    engine = compiled if part.model.kinetics.is_linear else general
    draws = engine.draws_at(part, rising, size, seconds, seed, purpose, cores, bar)
    return draws if is_in_order else draws.take(places, axis=1)


def _seconds(part: Part, end: float, times: int) -> float:
    return work.of_run(part.model, work.resets_within(part.model, end), times * len(part.chosen))
