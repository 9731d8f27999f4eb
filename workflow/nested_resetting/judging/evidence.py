"""What a check finds. Statistical checks all end in two-sided p-values."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, chdtr, chdtrc, ndtri, stdtr, stdtrit

from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.validation import Floats

_LARGEST_ERROR = 1.5  # among many estimated error bars, in units of the true one
_ROUGHEST_VARIANCE = 0.05  # its relative error, at which means of squares are Gaussian enough

Resolution = Callable[[float], float]  # the largest discrepancy that passes a threshold on p


@dataclass(frozen=True)
class Measure:
    """A number that must not exceed a fixed threshold."""

    deviation: float
    threshold: float
    unit: str
    shortfall: float = 0.0  # above 1, the run must be so many times as long for it to count


@dataclass(frozen=True, eq=False)
class Sample:
    """Comparisons of random outcomes with their predictions."""

    p_values: Floats  # of the comparisons that had enough data to be trusted
    resolution: Resolution  # of all of them; where one is not trusted, it is a forecast
    shortfall: float = 0.0  # above 1, the run must be so many times as long for all to be trusted
    left_out: int = 0  # comparisons that are not meant to be made in a run of this length


def disagreement(pairs: Iterable[tuple[ArrayLike, ArrayLike]], threshold: float) -> Measure:
    """The largest difference between two computations, relative to the second."""
    largest = [np.max(np.abs(np.subtract(a, b)) / np.abs(b)) for a, b in pairs]
    return Measure(float(np.max(largest)), threshold, "relative")


def together(samples: Iterable[Sample]) -> Sample:
    parts = list(samples)
    return Sample(
        p_values=np.concatenate([part.p_values for part in parts]),
        resolution=lambda level: max(part.resolution(level) for part in parts),
        shortfall=max(part.shortfall for part in parts),
        left_out=sum(part.left_out for part in parts),
    )


def too_few(kurtosis: ArrayLike, independent: float) -> Floats:
    """The shortfall of so many independent samples, for means of squares and products."""
    return np.maximum(np.subtract(kurtosis, 1), 2) / (_ROUGHEST_VARIANCE**2 * independent)


def student_test(
    measured: Estimate,
    expected: ArrayLike,
    batches: int,
    scale: ArrayLike,
    shortfall: ArrayLike = 0.0,
    floor: ArrayLike = 0.0,
    forecast: ArrayLike = 0.0,
) -> Sample:
    """Student's t on batches. The resolution is relative to `scale`.

    A run that misses a rare large value is low in both its mean and its error bar. `floor`, the
    error that theory gives for independent samples, keeps that from passing for a discrepancy.
    `forecast` is the error that theory expects, for where the measured one cannot be trusted.
    """
    error = np.atleast_1d(np.maximum(measured.error, floor))
    trusted = np.broadcast_to(np.less_equal(shortfall, 1), error.shape)
    with np.errstate(divide="ignore", invalid="ignore"):
        t = np.abs(np.subtract(measured.value, expected)) / error
    widest = np.max(
        np.where(trusted, error, _LARGEST_ERROR * np.maximum(error, forecast)) / scale, initial=0
    )
    freedom = (batches if trusted.all() else BATCHES) - 1
    return Sample(
        p_values=2 * stdtr(batches - 1, -t[trusted]),
        resolution=lambda level: float(-stdtrit(freedom, level / 2) * widest),
        shortfall=float(np.max(shortfall, initial=0)),
    )


def binomial_tails(counts: ArrayLike, trials: int, chances: ArrayLike) -> tuple[Floats, Floats]:
    """The chances of at most so many successes, and of at least so many."""
    k, p = np.ravel(counts), np.clip(np.ravel(chances), 0, 1)
    at_most = np.where(k < trials, betainc(np.maximum(trials - k, 1), k + 1, 1 - p), 1.0)
    return at_most, np.where(k > 0, betainc(np.maximum(k, 1), trials - k + 1, p), 1.0)


def binomial_test(
    counts: ArrayLike, trials: int, chances: ArrayLike, highest: ArrayLike | None = None
) -> Sample:
    """Exact tails of independent trials, whose chance is given, or lies up to `highest`."""
    at_most = binomial_tails(counts, trials, chances)[0]
    at_least = binomial_tails(counts, trials, chances if highest is None else highest)[1]
    return Sample(np.minimum(1, 2 * np.minimum(at_most, at_least)), _hoeffding(trials))


def uniformity_test(values: Floats) -> Sample:
    """Are independent values uniform on [0, 1]? By the Dvoretzky-Kiefer-Wolfowitz bound."""
    if not (count := len(values)):
        return _NOTHING
    gap = np.abs(np.sort(values) - (np.arange(count) + 0.5) / count).max() + 0.5 / count
    return Sample(np.minimum(1, [2 * np.exp(-2 * count * gap**2)]), _hoeffding(count))


def unit_variance_test(normals: Floats) -> Sample:
    """Do independent Gaussians have variance 1? Exact, by the chi-squared law."""
    if not (count := normals.size):
        return _NOTHING
    total = np.square(normals).sum()
    p_value = 2 * np.minimum(chdtr(count, total), chdtrc(count, total))
    return Sample(np.array([p_value]), lambda level: -ndtri(level / 2) * math.sqrt(2 / count))


def never(happened: ArrayLike) -> Sample:
    """For events that the theory rules out."""
    return Sample(np.array([0.0 if np.any(happened) else 1.0]), lambda _: 0.0)


def _hoeffding(trials: int) -> Resolution:
    """A bound on the difference in probability that goes unnoticed."""
    return lambda level: math.sqrt(math.log(2 / level) / (2 * trials))


_NOTHING = Sample(np.empty(0), _hoeffding(1), shortfall=2)
