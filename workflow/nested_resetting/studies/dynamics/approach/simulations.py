"""What one seed measures of the approach to the steady state. Each row of an array is a batch."""

import math
from typing import Any

import numpy as np

from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.pooling import common_to_seeds
from nested_resetting.model import Chain
from nested_resetting.simulation.sampling import sample
from nested_resetting.studies.dynamics.approach.design import (
    STEADY_SHARE,
    model_of,
    shown_particles,
    trials_in_a_batch,
)
from nested_resetting.validation import Floats

_TIMES, _STRATA, _BINS = 12, 40, 10
_AT_ONCE = 4000  # realisations


@common_to_seeds("times", "edges")
def measure(chain: Chain, rates: list[float], draws: int, seed: int) -> dict[str, Any]:
    """Follow about `draws` realisations. Below, y is a position minus the source's mean.

    An accumulation time is an integral over t. Each batch samples it at times of its own, which are
    evenly spaced in sqrt(t) with a random offset, so that the sum has no bias from a time step. The
    integral ends when a particle's lineage has reached the source in all but 1e-5 of the cases.

    Returns these arrays:
        times: The fixed times of the moments.
        powers[batch, time, particle - 1, k]: The mean of y^(k+1).
        products[batch, time, particle - 2]: The mean product of y with that of the predecessor.
        edges[shown particle, bin]: The bins of y.
        steady[batch, shown particle, bin]: The share of steady-state draws in each bin.
        relaxing[batch, shown particle, bin]: The integral of that share over t, from the start.
        span[batch, shown particle]: The same integral of 1.
    """
    model, waits, trials = model_of(chain, rates), 1 / np.array(rates), trials_in_a_batch(draws)
    shown, ages = shown_particles(len(rates)) - 1, np.cumsum(waits)
    ends = (ages + 5 * np.sqrt(np.cumsum(waits**2)) + 6 * np.maximum.accumulate(waits))[shown]
    widths = np.sqrt(chain.source.variance + 2 * chain.diffusion * ages[shown])
    edges = np.outer(widths, np.linspace(-2, 2, _BINS + 1))
    times, batches = ages[-1] * np.arange(1, _TIMES + 1) / 8, []
    for batch, offset in enumerate(np.random.default_rng(seed).random(BATCHES)):
        roots = (np.arange(_STRATA) + offset) / _STRATA
        strata = ends[-1] * roots**2
        weights = 2 * ends[-1] * roots / _STRATA * (strata < ends[:, None])  # [particle, stratum]
        parts = []
        for piece in range(math.ceil(trials / _AT_ONCE)):
            size = min(_AT_ONCE, trials - piece * _AT_ONCE)
            y = sample(model, size, (seed, batch, piece, 0), time=[*times, *strata], cores=1)
            steady = sample(model, STEADY_SHARE * size, (seed, batch, piece, 1), cores=1)
            y, steady = y - chain.source.centre, steady - chain.source.centre
            fixed, ones = y[:, :_TIMES], np.ones((len(shown), 1))
            parts.append(
                {
                    "powers": np.stack([fixed.sum(axis=0), (fixed**2).sum(axis=0)], axis=-1),
                    "products": (fixed[..., 1:] * fixed[..., :-1]).sum(axis=0),
                    "steady": _counted(steady[:, None, shown], edges, ones) / STEADY_SHARE,
                    "relaxing": _counted(y[:, _TIMES:, shown], edges, weights),
                }
            )
        means = {name: sum(part[name] for part in parts) / trials for name in parts[0]}
        batches.append(means | {"span": weights.sum(axis=1)})
    found = {name: np.array([batch[name] for batch in batches]) for name in batches[0]}
    return found | {"times": times, "edges": edges}


def _counted(y: Floats, edges: Floats, weights: Floats) -> Floats:
    """The weighted counts of y[draw, time, particle], as [particle, bin]."""
    counts = []
    for k, own in enumerate(weights):
        span, each = (edges[k, 0], edges[k, -1]), np.tile(own, (len(y), 1))
        counts.append(np.histogram(y[..., k], _BINS, span, weights=each)[0])
    return np.array(counts)
