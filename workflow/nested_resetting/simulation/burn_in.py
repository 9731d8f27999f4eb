"""The steady state of resets that go part of the way, from a forward run that forgets its start.

A landing has two parents, so the lineages form no tree that could be followed backward. But with
the Poisson clock and the fraction f, the start keeps the mean weight exp(f A t) 1 in a position at
the time t. After the model's mixing time, that is below 1e-9, and so is the share of the noise that
is missing because it would have come before the start. A trap multiplies that weight by
exp(-trap t), so a stiff one needs a far shorter run.
"""

import math

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.measurement import work
from nested_resetting.model import Model
from nested_resetting.model.exact_steps import CLEARLY, errors_apart
from nested_resetting.model.wiring import FORGOTTEN
from nested_resetting.simulation.from_the_start import draws_at
from nested_resetting.simulation.general import backward
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.streams import Purpose
from nested_resetting.validation import Floats, Integers

_COMPARED = 2000  # draws at a later time
_TRIED = 4096  # steps that show the tails of a motion


def steady_draws(
    model: Model, chosen: Integers, size: int, seed: int, cores: int, bar: bool
) -> Floats:
    """Draw the states of the chosen nodes in the steady state, as [draw, node]."""
    if not (model.clock.is_memoryless and model.kinetics.jump.share_of_the_way):
        raise _unknown(model, "we do not know how long it takes to forget its start")
    part = Part.upstream(model, chosen)
    time = np.array([min(part.model.memory_time / _tail_index(model), _time_in_the_trap(model))])
    draws = draws_at(part, time, size, seed, cores, bar, Purpose.ANCESTRY)[:, 0]
    if size and not model.kinetics.motion.equation:
        # That bound is for linear motions. The user's might spread faster than the resets gather.
        later = draws_at(part, 2 * time, min(size, _COMPARED), seed, cores, False)[:, 0]
        if errors_apart(draws[: 10 * _COMPARED], later) > CLEARLY:
            raise _unknown(model, f"its positions still change after the time {time[0]:.3g}")
    return draws


def is_quicker(model: Model, chosen: Integers) -> bool:
    """Whether a trap forgets the start before the lineages of whole copies could be followed."""
    if not model.clock.is_memoryless or (time := _time_in_the_trap(model)) == math.inf:
        return False
    forward = work.of_run(model, work.resets_within(model, time), len(chosen))
    return forward < backward.seconds(Part.whole(model, chosen), math.inf)


def _time_in_the_trap(model: Model) -> float:
    """The time after which a trap has forgotten the start, whatever the resets; inf without one."""
    equation = model.kinetics.motion.equation
    if not equation or not equation.trap:
        return math.inf
    return -math.log(FORGOTTEN) / (equation.trap * min(1, equation.alpha))


def _tail_index(model: Model) -> float:
    """Estimate the index alpha of a user's motion if its tails are very heavy, and else return 1.

    Such a motion's jumps exceed x with a chance that falls as x^-alpha, and are forgotten as slowly
    as those of a Lévy flight.
    """
    motion, rng = model.kinetics.motion, np.random.default_rng(0)
    if motion.equation:
        return 1.0
    starts = motion.states_at(np.full(_TRIED, model.source.centre), rng)
    times = np.full(_TRIED, 1 / model.wiring.total_rates.max())
    jumps = np.abs(motion.move(starts.copy(), times, 1.0, rng) - starts).reshape(_TRIED, -1)[:, 0]
    if len(jumps := jumps[(jumps > 0) & np.isfinite(jumps)]) < 100:
        return 1.0
    decades = np.ptp(np.log10(np.quantile(jumps, [0.9, 0.99])))
    return float(1 / decades) if decades > 2 else 1.0


def _unknown(model: Model, cause: str) -> InputError:
    return InputError(
        f"the steady state cannot be drawn for a model with {model.kinetics}, because {cause}. "
        "Draw at two late times instead, as with sample(model, size, seed, time=[100, 200]). If "
        "your statistic is the same at both within its error bars, the model has settled"
    )
