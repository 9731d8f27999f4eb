"""What a check finds. Statistical checks all end in two-sided p-values."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, chdtr, chdtrc, ndtri, stdtr, stdtrit

from nested_resetting.measurement.estimate import Estimates
from nested_resetting.validation import Floats

# The smallest discrepancy that a test would flag is quoted at this typical p-value threshold.
_TYPICAL_THRESHOLD = 1e-8
_TYPICAL_SIGMAS = -float(ndtri(_TYPICAL_THRESHOLD / 2))


@dataclass(frozen=True)
class Measure:
    """A number that must not exceed a fixed threshold."""

    deviation: float
    threshold: float
    unit: str
    decisive: bool = True


@dataclass(frozen=True, eq=False)
class Sample:
    """Comparisons of random outcomes with their predictions."""

    p_values: Floats  # of the comparisons that had enough data to be trusted
    resolution: (
        float  # the relative discrepancy that all would have shown; infinite if any is missing
    )


def disagreement(pairs: Iterable[tuple[ArrayLike, ArrayLike]], threshold: float) -> Measure:
    """The largest difference between two computations, relative to the second."""
    largest = [np.max(np.abs(np.subtract(a, b)) / np.abs(b)) for a, b in pairs]
    return Measure(float(np.max(largest)), threshold, "relative")


def together(samples: Iterable[Sample]) -> Sample:
    parts = list(samples)
    return Sample(
        np.concatenate([part.p_values for part in parts]), max(p.resolution for p in parts)
    )


def student_test(
    measured: Estimates,
    expected: ArrayLike,
    batches: int,
    scale: ArrayLike,
    trusted: ArrayLike,
    floor: ArrayLike = 0.0,
) -> Sample:
    """Student's t on batches.

    A run that misses a rare large value is low in both its mean and its error bar. `floor`, the
    error that theory gives for independent samples, keeps that from passing for a discrepancy.
    """
    error = np.maximum(measured.error, floor)
    trusted = np.broadcast_to(trusted, error.shape)
    with np.errstate(divide="ignore", invalid="ignore"):
        t = np.abs(np.subtract(measured.value, expected)) / error
    flagged = -stdtrit(batches - 1, _TYPICAL_THRESHOLD / 2) * error / scale
    resolution = flagged.max() if trusted.all() and trusted.size else math.inf
    return Sample(np.atleast_1d(2 * stdtr(batches - 1, -t[trusted])), float(resolution))


def binomial_test(counts: ArrayLike, trials: int, chances: ArrayLike) -> Sample:
    """Exact tails of the counts of independent trials."""
    k, p = np.ravel(counts), np.clip(np.ravel(chances), 0, 1)
    at_most = np.where(k < trials, betainc(np.maximum(trials - k, 1), k + 1, 1 - p), 1.0)
    at_least = np.where(k > 0, betainc(np.maximum(k, 1), trials - k + 1, p), 1.0)
    return Sample(
        np.minimum(1, 2 * np.minimum(at_most, at_least)), _TYPICAL_SIGMAS / math.sqrt(trials)
    )


def uniformity_test(values: Floats) -> Sample:
    """Are independent values uniform on [0, 1]? By the Dvoretzky-Kiefer-Wolfowitz bound."""
    if not (count := len(values)):
        return Sample(np.empty(0), math.inf)
    gap = np.abs(np.sort(values) - (np.arange(count) + 0.5) / count).max() + 0.5 / count
    flagged = math.sqrt(math.log(2 / _TYPICAL_THRESHOLD) / (2 * count))
    return Sample(np.minimum(1, [2 * np.exp(-2 * count * gap**2)]), flagged)


def unit_variance_test(normals: Floats) -> Sample:
    """Do independent Gaussians have variance 1? Exact, by the chi-squared law."""
    if not (count := normals.size):
        return Sample(np.empty(0), math.inf)
    total = np.square(normals).sum()
    p_value = 2 * np.minimum(chdtr(count, total), chdtrc(count, total))
    return Sample(np.array([p_value]), _TYPICAL_SIGMAS * math.sqrt(2 / count))


def never(happened: ArrayLike) -> Sample:
    """For events that the theory rules out."""
    return Sample(np.array([0.0 if np.any(happened) else 1.0]), 0.0)
