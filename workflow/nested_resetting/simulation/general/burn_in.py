"""The steady state of resets that go part of the way, from a forward run that forgets its start.

A landing has two parents, so the lineages form no tree that could be followed backward. But with
the Poisson clock and the fraction f, the start keeps the mean weight exp(f A t) 1 in a position at
the time t. After the model's mixing time, that is below 1e-9.
"""

from dataclasses import replace

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.model import Chain, Model
from nested_resetting.simulation.general.forward import draws_at
from nested_resetting.simulation.shared.streams import Purpose
from nested_resetting.validation import Floats, Integers

_COMPARED, _APART = 2000, 6.5  # draws at a later time, and standard errors


def steady_draws(
    model: Model, chosen: Integers, size: int, seed: int, cores: int, bar: bool
) -> Floats:
    """Draw the states of the chosen nodes in the steady state, as [draw, node]."""
    if not (model.clock.is_memoryless and model.kinetics.jump.share_of_the_way):
        raise _unknown(model, "we do not know how long it takes to forget its start")
    needed = replace(model, length=int(chosen.max()) + 1) if isinstance(model, Chain) else model
    time = np.array([needed.memory_time])
    draws = draws_at(model, chosen, time, size, seed, cores, bar, Purpose.ANCESTRY)[:, 0]
    if size and not model.kinetics.motion.equation:
        # That bound is for linear motions. The user's might spread faster than the resets gather.
        later = draws_at(model, chosen, 2 * time, min(size, _COMPARED), seed, cores, False)[:, 0]
        if _differ(draws[: 10 * _COMPARED], later):
            raise _unknown(model, f"its positions still change after the time {time[0]:.3g}")
    return draws


def _differ(first: Floats, second: Floats) -> bool:
    """Whether, for any node, two samples have clearly different shares below common marks."""
    marks = np.quantile(np.concatenate([first, second]), [0.1, 0.25, 0.5, 0.75, 0.9], axis=0)
    gaps = [(first < mark).mean(axis=0) - (second < mark).mean(axis=0) for mark in marks]
    return bool(np.abs(gaps).max() > _APART * np.sqrt(0.25 / len(first) + 0.25 / len(second)))


def _unknown(model: Model, cause: str) -> InputError:
    return InputError(
        f"the steady state cannot be drawn for a model with {model.kinetics}, because {cause}. "
        "Draw at two late times instead, as with sample(model, size, seed, time=[100, 200]). If "
        "your statistic is the same at both within its error bars, the model has settled"
    )
