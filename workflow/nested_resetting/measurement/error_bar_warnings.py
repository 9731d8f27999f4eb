"""When an error bar cannot be trusted. The scatter of batches knows nothing of what they missed."""

import math

import numpy as np

from nested_resetting.errors import shown
from nested_resetting.measurement.grid import Grid
from nested_resetting.measurement.plan import Plan
from nested_resetting.measurement.tails import even_moments, heavy_tail, slowest_part
from nested_resetting.model import Chain
from nested_resetting.model.wiring import FORGOTTEN
from nested_resetting.validation import Floats, Integers

# A mean of y^k needs so many independent samples for each unit of <y^2k> / <y^k>^2.
_FOR_SQUARES, _FOR_HIGHER = 300, 2000
_FEWEST_BATCHES = 20  # with fewer, an error bar is itself too uncertain


def reason_to_warn(plan: Plan, grid: Grid, seeds: int, indices: Integers, order: int) -> str | None:
    """Why the error bars of these particles' moments, up to this order, may be too small."""
    model, duration = plan.model, grid.batches * grid.batch_time
    if plan.duration < (needed := max(grid.batches, _FEWEST_BATCHES) * plan.burn_in):
        cause = slowest_part(model)
        return f"duration {plan.duration:g} is below {needed:.3g}, since {cause}"
    half, indices = math.ceil(order / 2), np.unique(indices)
    moments = even_moments(model)[:, indices]
    with np.errstate(over="ignore"):
        samples = (_FOR_HIGHER if half > 1 else _FOR_SQUARES) * moments[2 * half] / moments[half]
        durations = samples / moments[half] * spacing(plan, grid, indices) / seeds
    if not indices.size or durations.max() <= duration:
        return None
    worst = int(indices[np.argmax(durations)])
    who = f"particle {worst + 1}" if isinstance(model, Chain) else shown(model.nodes[worst])
    return (
        f"{heavy_tail(model, worst)} carries much of the moment of order {2 * half} of "
        f"{who}, and has been seen "
        f"too seldom; that takes a duration of about {durations.max():.1g}"
    )


def reason_to_doubt_correlations(
    plan: Plan, grid: Grid, seeds: int, pairs: tuple[Integers, Integers], found: Floats
) -> str | None:
    """Why the error bars of these correlations, found for two different values, may be too small.

    The two may part in only a share 1 - C of the samples, which then carry all of that gap. So the
    kurtosis of their difference can be 1 / (1 - C) times their own.
    """
    (i, k), kurtoses = pairs, even_moments(plan.model)[2]
    gaps = np.maximum(1 - found, np.finfo(float).eps)
    with np.errstate(over="ignore"):
        durations = (
            _FOR_SQUARES * np.maximum(kurtoses[i], kurtoses[k]) / gaps * grid.interval / seeds
        )
    if not found.size or durations.max() <= grid.batches * grid.batch_time:
        return None
    worst = np.argmax(durations)
    first, second = (shown(plan.model.nodes[ends[worst]]) for ends in pairs)
    return (
        f"the correlation of {first} with {second} is so near 1 that rare samples may carry the "
        f"gap; that takes a duration of about {durations.max():.1g}"
    )


def spacing(plan: Plan, grid: Grid, indices: Integers) -> np.ndarray | float:
    """Roughly the time between independent samples."""
    if plan.backward:
        return grid.interval
    if isinstance(plan.model, Chain):
        return 2 * np.sqrt(indices + 1) / plan.model.reset_rate
    return max(grid.interval, 2 * plan.model.memory_time / -math.log(FORGOTTEN))
