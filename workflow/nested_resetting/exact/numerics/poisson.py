"""The Poisson distribution, accurate for counts of any size."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, xlogy

from nested_resetting.validation import Floats

_LARGE = 10_000  # beyond this count, the terms of the plain formula would cancel


def poisson(count: ArrayLike, mean: ArrayLike) -> Floats:
    """The Poisson probability mean^count exp(-mean) / count!."""
    k, mu = np.asarray(count, np.float64), np.asarray(mean, np.float64)
    logs = xlogy(k, mu) - mu - gammaln(k + 1)
    if k.size and k.max() > _LARGE:
        k, mu = np.maximum(k, _LARGE), np.clip(mu, k / 10 + 1, 10 * k + 1)
        stirling = np.log(2 * np.pi * k) / 2 + 1 / (12 * k) - 1 / (360 * k**3)
        logs = np.where(k > _LARGE, k - mu - k * np.log1p((k - mu) / mu) - stirling, logs)
    return np.asarray(np.exp(logs))


def likely_counts(mean: Floats) -> tuple[Floats, Floats]:
    """The smallest and the largest count outside which the Poisson probability underflows."""
    width = 40 * np.sqrt(mean)
    return np.floor(np.maximum(mean - width, 0)), np.ceil(mean + width + 200 * (mean > 0))
