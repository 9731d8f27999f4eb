"""Roughly how long a simulation takes on one core. docs/performance.md has the measured speeds."""

import math

import numpy as np

from nested_resetting.measurement.grid import BINS, WATCHED, reset_time
from nested_resetting.measurement.plan import HIGHEST_ORDER, Plan
from nested_resetting.measurement.sizes import PRODUCT, RESET
from nested_resetting.measurement.tails import variances
from nested_resetting.model import Chain, Model, Normal, Sites, Source
from nested_resetting.validation import Floats, Integers

HOP, _PASSAGE_RESET = 4e-8, 4e-8  # seconds for each
_IN_CACHE = 50_000  # nodes, beyond which a hop waits for memory
_CALL = 3e-5  # seconds in Python, to start the forward process from a draw


def of_plan(plan: Plan) -> float:
    size, unit = len(plan.model.nodes), reset_time(plan.model)
    products = size * (plan.max_separation or 0) + len(plan.lags) * min(size, WATCHED) ** 2
    each = PRODUCT * products
    if plan.backward:
        lagging = _CALL + RESET * size * plan.lags[-1] / unit if plan.lags else 0.0
        return plan.duration / unit * (each + lagging + of_draw(plan.model))
    return RESET * plan.resets + plan.duration / unit * each


def bytes_of(plan: Plan) -> float:
    """The memory that a run's sums take."""
    grid, size = plan.grid, len(plan.model.nodes)
    columns = (plan.max_separation or 0) + 1 + HIGHEST_ORDER + len(grid.anchors)
    return (
        8.0
        * grid.batches
        * (size * columns + len(grid.binned) * BINS + len(plan.lags) * WATCHED**2)
    )


def of_draw(model: Model, chosen: Integers | None = None) -> float:
    """Lineages merge as they go, so one that is J copies from the source makes about sqrt(J).

    A few that start far apart make more, since they take long to meet.
    """
    if isinstance(model, Chain):
        copies = np.arange(1.0, model.length + 1)
    else:
        copies = model.gathered(model.wiring.total_rates)
    hops = float(copies.max() + np.sqrt(copies).sum())
    if chosen is None or len(chosen) == len(copies):
        return HOP * hops
    few = float(copies[chosen].max()) * (1 + math.log(len(chosen)))
    return HOP * min(hops, few) * (3 if len(copies) > _IN_CACHE else 1)


@np.errstate(divide="ignore", over="ignore")
def of_passage(
    model: Model, chosen: Integers, distance: float, jumps_count: bool, longest: float
) -> float:
    """Of one trial. Each particle is taken for a single resetting one, of its own width."""
    wiring = model.wiring
    if isinstance(model, Chain):
        shown = np.unique(chosen)[np.geomspace(1, len(set(chosen)), 32).round().astype(int) - 1]
        ages, rates = (shown + 1) / model.reset_rate, (shown + 1) * model.reset_rate
    else:
        shown, ages = chosen, model.gathered(np.ones(wiring.size))[chosen]
        rates = np.full(len(chosen), wiring.rate.sum())
    own = np.sqrt(wiring.diffusion / wiring.total_rates)[shown]
    widths = np.maximum(np.sqrt(np.abs(variances(model)[shown] - model.source.variance) / 2), own)
    touching = own * wiring.total_rates[shown] / widths  # 2 sqrt(r D) times the density's peak
    near, beyond = _chances(model.source, distance, widths)
    arrival = np.maximum(near * touching, jumps_count * (near / 2 + beyond) / ages)
    times = np.minimum((1 - np.minimum(near, 0.999)) / arrival, longest)
    return _PASSAGE_RESET * (wiring.size + float((times * rates).max()))


def _chances(source: Source, distance: float, widths: Floats) -> tuple[Floats, float]:
    """The mean of exp(-gap / width) between a draw and the target, and the chance to be past it."""
    target, reach = abs(distance), source.reach
    if isinstance(source, Sites):
        draws, shares = math.copysign(1, distance) * source.offsets, source.probabilities
    elif reach:
        draws = np.linspace(-reach, reach, 401) * (4 if isinstance(source, Normal) else 1)
        shares = np.exp(-0.5 * (draws / getattr(source, "std", math.inf)) ** 2)
        shares /= shares.sum()
    else:
        draws, shares = np.zeros(1), np.ones(1)
    cell = 0.0 if isinstance(source, Sites) or not reach else draws[1] - draws[0]
    gaps = np.maximum(np.abs(target - draws) - cell / 2, 0)
    near = np.exp(-gaps / widths[:, None]) @ shares * widths / (widths + cell / 2)
    return near, float(shares[draws >= target].sum())
