"""The evidence for a claim: one number and its limit, or a set of statistical comparisons."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betainc, chdtr, chdtrc, ndtri, stdtr, stdtrit

from nested_resetting.errors import InputError, shown, with_and
from nested_resetting.measurement.estimate import Estimate, refuse_estimates
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.validation import Floats

_LARGEST_ERROR = 1.5  # among many estimated error bars, in units of the true one
# The shortfall of a value that has no error bar. Its real need is unknown.
_WITHOUT_ERROR = 2
# Shares of a value: a smaller error is only rounding, and so is a smaller difference of constants.
_NO_SCATTER, _EQUAL = 1e-14, 1e-10

# For a threshold on the p-value, the largest discrepancy that each comparison would let pass.
Resolution = Callable[[float], Any]
_FOR_EACH = ("p_values", "shortfall", "measured", "error", "expected", "subjects", "stated")


@dataclass(frozen=True)
class Measure:
    """A number, the deviation, that must not exceed a fixed threshold."""

    deviation: float
    threshold: float
    unit: str
    shortfall: float = 0.0  # above 1, the run must be so many times as long for it to count


@dataclass(frozen=True, eq=False)
class Comparisons:
    """Comparisons of random outcomes with their predictions.

    Each array has one entry for each comparison, and a single value stands for all of them.

    Attributes:
        p_values: The two-sided p-values. Only those of trusted comparisons are judged.
        resolution: Gives the resolutions. That of a comparison which is not trusted is a forecast.
        shortfall: How many times as long the run must be; up to 1, the comparison is trusted.
        left_out: The number of further comparisons, of outcomes that are too rare for this run.
            Unlike a comparison with a shortfall, these do not keep the claim from being decided.
        measured: The measured values, which the report quotes.
        error: The standard errors that the test assumes.
        expected: The predicted values.
        subjects: What each comparison is about, such as "order 4" or the name of a node.
        stated: The errors as they were measured, before the test widened them.
        without_error: The number of comparisons that are not trusted for want of an error bar.
    """

    p_values: Floats
    resolution: Resolution
    shortfall: Any = 0.0
    left_out: int = 0
    measured: Any = math.nan
    error: Any = math.nan
    expected: Any = math.nan
    subjects: Any = ""
    stated: Any = math.nan
    without_error: int = 0

    def __post_init__(self) -> None:
        shape = np.shape(self.p_values)
        for name in _FOR_EACH:
            values = np.asarray(getattr(self, name), object if name == "subjects" else float)
            object.__setattr__(self, name, np.broadcast_to(values, shape).ravel())

    @property
    def trusted(self) -> NDArray[np.bool_]:
        return np.asarray(self.shortfall <= 1)

    def resolutions(self, level: float) -> Floats:
        return np.broadcast_to(np.ravel(self.resolution(level)), self.p_values.shape)

    def about(self, subjects: Any) -> Comparisons:
        """The same comparisons, with these subjects."""
        return replace(self, subjects=np.ravel(np.asarray(subjects, object)))


def disagreement(pairs: Iterable[tuple[ArrayLike, ArrayLike]], threshold: float) -> Measure:
    """The evidence that two exact computations agree: their largest relative difference.

    Args:
        pairs: Pairs of values, or of arrays. Each difference is divided by the second value, or
            where that is 0, by the largest in its array. Equal values have the difference 0.
        threshold: The largest relative difference with which the claim holds.

    >>> from nested_resetting.study import disagreement
    >>> disagreement([([1.0, 2.5], [1.0, 2.0])], threshold=1e-9).deviation
    0.25
    """
    is_one_pair = isinstance(pairs, tuple) and not all(isinstance(each, tuple) for each in pairs)
    if (is_one_pair and len(pairs) == 2) or not (pairs := list(pairs)):  # type: ignore[arg-type]
        raise InputError("disagreement takes a list of pairs, as in disagreement([(a, b)], 1e-9)")
    largest = []
    for pair in pairs:
        refuse_estimates("the values of a disagreement", pair)
        a, b = matched(**dict(zip(("the first value", "the second"), pair, strict=True)))
        size = np.abs(b[np.isfinite(b)]).max(initial=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            largest.append(np.max(np.where(a == b, 0.0, np.abs(a - b) / np.where(b, abs(b), size))))
    return Measure(float(np.max(largest)), threshold, "relative")


def matched(**arrays: ArrayLike) -> tuple[Floats, ...]:
    """The arrays in one shape. It must be that of one of them, or all would be paired with all."""
    given = {name: np.asarray(array, float) for name, array in arrays.items()}
    shapes = {name: array.shape for name, array in given.items() if array.ndim}
    with suppress(ValueError):
        size = math.prod(np.broadcast_shapes(*shapes.values()))
        if size in (array.size for array in given.values()):
            return tuple(np.broadcast_arrays(*given.values()))
    found = with_and([f"{name} has the shape {shape}" for name, shape in shapes.items()])
    raise InputError(f"the values of a comparison must match one to one, but {found}")


def together(samples: Iterable[Comparisons]) -> Comparisons:
    """One set with the comparisons of several."""
    parts = list(samples)
    return Comparisons(
        resolution=lambda level: np.concatenate([part.resolutions(level) for part in parts]),
        left_out=sum(part.left_out for part in parts),
        without_error=sum(part.without_error for part in parts),
        **{name: np.concatenate([getattr(part, name) for part in parts]) for name in _FOR_EACH},
    )


def allowance_for_skew(shortfall: ArrayLike) -> Floats:
    """The factor by which a test widens an error bar, since a mean of squares is skewed.

    A run that misses rare large values is low in both its mean and its error bar. The skewness
    falls as the square root of the run's length, and so does this allowance, from 1.5 for a value
    that is only just trusted.
    """
    return np.asarray(1 + 0.5 * np.sqrt(np.clip(np.fmin(shortfall, 1), 0, 1)))


def of_estimate(measured: Estimate, **others: ArrayLike) -> tuple[Floats, ...]:
    """The value, the error and the other arguments of a test, all in one shape."""
    if not isinstance(measured, Estimate) or np.any(np.less(measured.error, 0)):
        raise InputError(
            f"measured must be an Estimate with no negative error, got {shown(measured)}"
        )
    value, *rest = matched(measured=measured.value, **others)
    error = np.where(measured.error <= _NO_SCATTER * np.abs(value), 0.0, measured.error)
    return value, error, *rest


def for_want_of_error(shortfall: Floats, lacking: NDArray[np.bool_]) -> tuple[Floats, int]:
    """The shortfall with which these comparisons stay unjudged, and how many lose their trust.

    A shortfall that is NaN is as unknown as theirs.
    """
    unknown = np.where(lacking | np.isnan(shortfall), np.fmax(shortfall, _WITHOUT_ERROR), shortfall)
    return unknown, int(np.sum(lacking & ~(shortfall > 1)))


def student_test(
    measured: Estimate,
    expected: ArrayLike,
    batches: int,
    scale: ArrayLike,
    shortfall: ArrayLike = 0.0,
    floor: ArrayLike = 0.0,
    forecast: ArrayLike = 0.0,
) -> Comparisons:
    """The evidence that measured values equal the expected ones, by Student's t-test.

    A value whose error is NaN is not judged, and leaves its claim inconclusive. An error of 0 may
    come from a constant or from a tie. So such a value agrees with an equal one, and is otherwise
    not judged either.

    Args:
        measured: The measured values, with their standard errors.
        expected: The values that theory predicts, as plain numbers.
        batches: The number of independent values from which each error was estimated.
        scale: The resolution of each comparison is stated as a share of this, whatever its sign.
        shortfall: How many times as long the run must be for each error bar to be trusted. A
            comparison with a shortfall above 1 is not judged, and leaves its claim inconclusive.
            Below 1, the error bar is widened by the factor 1 + sqrt(shortfall) / 2, for skew.
        floor: The smallest error that the test assumes, such as the one that theory predicts. It
            keeps a run that has missed rare large values from passing for a discrepancy.
        forecast: The error that theory predicts. If the measured error is not trusted, the advice
            on the length of the run is based on this.

    >>> from nested_resetting.study import Estimate, student_test
    >>> measured = Estimate([2.01, 4.3], [0.02, 0.05])
    >>> student_test(measured, [2, 4], batches=32, scale=[2, 4]).p_values.round(3)
    array([0.621, 0.   ])
    """
    refuse_estimates("expected", expected)
    value, stated, expected, scale, shortfall, floor, forecast = np.atleast_1d(
        *of_estimate(
            measured,
            expected=expected,
            scale=scale,
            shortfall=shortfall,
            floor=floor,
            forecast=forecast,
        )
    )
    error = np.maximum(allowance_for_skew(shortfall) * stated, floor)
    with np.errstate(divide="ignore", invalid="ignore"):
        difference, sizes = np.abs(value - expected), np.abs(expected)
        rounding = _EQUAL * sizes + _NO_SCATTER * sizes[np.isfinite(sizes)].max(initial=0)
        is_equal = (error == 0) & (difference <= rounding) & np.isfinite(difference)
        t = np.where(is_equal, 0.0, difference / error)
    has_error = is_equal | ((error > 0) & np.isfinite(error))
    shortfall = np.where(is_equal & np.isnan(shortfall), 0.0, shortfall)  # a constant's kurtosis
    shortfall, lacking = for_want_of_error(shortfall, ~has_error)
    trusted = shortfall <= 1
    if np.any(trusted & np.isnan(expected)):
        raise InputError("expected holds NaN; compare only the values that have a prediction")
    has_scale = np.isfinite(scale) & ((scale != 0) | is_equal)
    if np.any(trusted & np.isfinite(t) & ~(has_scale & np.greater(batches, 1))):
        raise InputError(
            "scale must be finite and not 0, since the resolution is a share of it, and batches "
            f"must be at least 2; got {shown(scale)} and {shown(batches)}"
        )
    widths = np.where(trusted, error, _LARGEST_ERROR * np.fmax(error, forecast))
    with np.errstate(divide="ignore", invalid="ignore"):
        widths = np.where((widths > 0) & np.isfinite(widths), widths / np.abs(scale), 0.0)

    def resolution(level: float) -> Floats:
        now, later = (-stdtrit(count - 1, level / 2) for count in (batches, BATCHES))
        return np.asarray(np.where(trusted, now, later) * widths)

    p_values = 2 * stdtr(batches - 1, -t)
    return Comparisons(
        p_values, resolution, shortfall, 0, value, error, expected, "", stated, lacking
    )


def binomial_tails(counts: ArrayLike, trials: int, chances: ArrayLike) -> tuple[Floats, Floats]:
    """The probabilities of at most so many successes, and of at least so many."""
    k, p = np.ravel(counts), np.clip(np.ravel(chances), 0, 1)
    at_most = np.where(k < trials, betainc(np.maximum(trials - k, 1), k + 1, 1 - p), 1.0)
    return at_most, np.where(k > 0, betainc(np.maximum(k, 1), trials - k + 1, p), 1.0)


def binomial_test(
    counts: ArrayLike, trials: int, chances: ArrayLike, highest: ArrayLike | None = None
) -> Comparisons:
    """The exact test of counts among independent trials.

    The probability of a success is `chances`, or lies between that and `highest`.
    """
    low, high = (np.ravel(p) for p in (chances, chances if highest is None else highest))
    at_most = binomial_tails(counts, trials, low)[0]
    at_least = binomial_tails(counts, trials, high)[1]
    shares = np.ravel(counts) / trials
    expected = np.clip(np.clip(shares, low, high), 0, 1)
    return Comparisons(
        np.minimum(1, 2 * np.minimum(at_most, at_least)),
        _hoeffding(trials),
        measured=shares,
        error=np.sqrt(expected * (1 - expected) / trials),
        expected=expected,
    )


def uniformity_test(values: Floats) -> Comparisons:
    """Test whether independent values are uniform on [0, 1].

    The largest gap between their distribution function and the uniform one is held against the
    Dvoretzky-Kiefer-Wolfowitz bound.
    """
    if not (count := len(values)):
        return untested(2)
    ordered, shares = np.sort(values), (np.arange(count) + 0.5) / count
    worst = np.argmax(np.abs(ordered - shares))
    gap, expected = abs(ordered[worst] - shares[worst]) + 0.5 / count, ordered[worst]
    return Comparisons(
        np.minimum(1, [2 * np.exp(-2 * count * gap**2)]),
        _hoeffding(count),
        measured=shares[worst],
        error=np.sqrt(np.abs(expected * (1 - expected)) / count),
        expected=expected,
    )


def unit_variance_test(normals: Floats) -> Comparisons:
    """Test whether independent Gaussians have the variance 1, by the exact chi-squared law."""
    if not (count := normals.size):
        return untested(2)
    total, error = np.square(normals).sum(), math.sqrt(2 / count)
    return Comparisons(
        np.array([2 * np.minimum(chdtr(count, total), chdtrc(count, total))]),
        lambda level: -ndtri(level / 2) * error,
        measured=total / count,
        error=error,
        expected=1.0,
    )


def never(happened: ArrayLike) -> Comparisons:
    """The test of events that the theory rules out. A single one fails it."""
    count = np.count_nonzero(happened)
    return Comparisons(np.array([0.0 if count else 1.0]), lambda _: 0.0, measured=count, expected=0)


def untested(shortfall: float) -> Comparisons:
    """The evidence of a run that has no data for the claim."""
    return Comparisons(np.ones(1), _hoeffding(1), shortfall)


def _hoeffding(trials: int) -> Resolution:
    """Hoeffding's bound on the difference in probability that goes unnoticed."""
    return lambda level: math.sqrt(math.log(2 / level) / (2 * trials))
