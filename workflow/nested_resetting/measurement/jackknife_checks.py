"""The signs that the scatter of a jackknife is no error bar.

A jackknife divides the data into B batches, and evaluates a function without each of them in turn.
The scatter of those B values gives the error if three things hold, and each has a check here.

1. The function is smooth. A maximum, a far quantile, the median of values on a lattice and the
   place of a minimum are not: they take only a few distinct values, or just one.
2. No batch outweighs the others, as one does if it holds a rare, huge value.
3. The batches are independent. Those of a short trajectory are not, and neither are those of a few
   seeds that each draw a parameter of their own.

No check can know of values that were never drawn; for those, `trust` asks the theory.
`python -m tools.calibrate jackknife` measures how often the checks are right.

The arrays here have a row for each batch, and a column for each value of the function.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nested_resetting.validation import Floats, Integers

Flags = NDArray[np.bool_]
OnBatches = Callable[[int, int], Floats]  # the function on the batches from low up to high alone

NOT_SMOOTH = (
    "its result moves only in a few steps, or not at all, as each batch is left out in turn. For a "
    "maximum, the place of a minimum or a quantile of values on a grid, use a smooth function "
    "instead, such as a fit or a difference of means. For a rare event, use more draws"
)
OUTWEIGHED = (
    "one batch outweighs all the others, as it does if it holds a rare, huge value. Use more "
    "draws, or a statistic that the tails cannot move, such as a median"
)
DEPENDENT = (
    "neighbouring batches resemble each other, so the rows are not independent trials. If they are "
    "a time series, lengthen it. If each seed draws a parameter of its own, use more seeds, and "
    "give their number as `batches` to jackknife and to the test of your claim"
)

_FEWEST_DISTINCT = 4
_PARTS = 8
_ROUNDING, _ROUNDING_OF_SUMS = 1e-14, 1e-9
# The chances that a check is set off by independent Gaussian batches.
_OUTLIER, _RESEMBLANCE = 3e-6, 0.004
_BY_GROUPS = {4: 0.012, 8: 0.004}  # the first is larger, since a study has four seeds by default
_FEW_TRIALS, _STRICTEST = 2000, 1e-3  # see `groups_differ`
_ROWS_IN_A_ROW = 4096  # that are enough to show a time series


def of_smoothness(
    value: Floats, left_out: Floats, sizes: Integers, on_batches: OnBatches
) -> tuple[Flags, Flags]:
    """Which values are constants, and which are not smooth.

    A function is not smooth if it takes only a few values, or the same one for most batches. That
    is harmless only for a constant, which is the same on eight separate parts of the data too.
    """
    batches = len(left_out)
    # The batches may have two sizes, and that alone changes a result slightly.
    by_size = [_repeats(left_out[sizes == size]) for size in np.unique(sizes)]
    distinct = np.max([(repeats == 0).sum(axis=0) for repeats in by_size], axis=0)
    alike = 1 + sum(repeats.max(axis=0) for repeats in by_size)
    coarse = (distinct < min(_FEWEST_DISTINCT, 1 + batches // 4)) | (alike > batches / 2)
    if not coarse.any():
        return coarse, coarse
    cuts = pairwise(np.unique(np.arange(_PARTS + 1) * batches // _PARTS))
    found = np.vstack([left_out, *(on_batches(low, high) for low, high in cuts)])
    largest = np.abs(value[np.isfinite(value)]).max(initial=0)
    slack = _ROUNDING_OF_SUMS * np.abs(value) + _ROUNDING * largest
    is_constant = coarse & (np.abs(found - value) <= slack).all(axis=0)
    return is_constant, coarse & ~is_constant


def is_outweighed(left_out: Floats) -> Flags:
    """Grubbs' test. Among 32 batches, one may hold up to 60 % of the sum of squared deviations."""
    batches, squares = len(left_out), np.square(_standardised(left_out))
    share = squares.max(axis=0) * batches / (batches - 1)
    return np.asarray(batches * _chance(share, 1, batches - 2) < _OUTLIER)


def groups_differ(left_out: Floats, trials: int = 1) -> bool:
    """Whether the batches differ between the quarters of the data, or between its eighths.

    This is an analysis of variance on their ranks. A difference between seeds stands out the more,
    the more independent `trials` there are. So the test then asks for stronger evidence, and false
    alarms die out as a study grows, as they must for a claim about many points of a scan.
    """
    strictness = np.clip((_FEW_TRIALS / trials) ** 2, _STRICTEST, 1)
    batches, ranks = len(left_out), _ranks(left_out)
    for count, level in _BY_GROUPS.items():
        if batches < 2 * count:
            break
        share = sum(np.square(part.sum(0)) / len(part) for part in np.array_split(ranks, count))
        if _is_significant(_chance(share, count - 1, batches - count), strictness * level):
            return True
    return False


def is_series(array: NDArray[Any]) -> bool:
    """Whether a value of these trials, or its distance from the mean, carries over to the next."""
    if array.dtype.kind not in "biuf":
        return True  # only the function of the jackknife can tell
    rows = np.nan_to_num(np.asarray(array[:_ROWS_IN_A_ROW], float), posinf=0, neginf=0)
    rows = rows.reshape(len(rows), -1)
    rows -= rows.mean(axis=0)
    flags = _standardised(np.hstack([rows > 0, np.abs(rows) > np.abs(rows).mean(axis=0)]))
    return bool(np.any((flags[1:] * flags[:-1]).sum(axis=0) > 4.5 / len(rows) ** 0.5))


def ends_resemble(ends: Floats, beginnings: Floats) -> bool:
    """Whether the end of each batch resembles the beginning of the next, by Spearman's test."""
    correlation = np.maximum((_ranks(ends) * _ranks(beginnings)).sum(axis=0), 0)
    return _is_significant(_chance(correlation**2, 1, len(ends) - 2) / 2, _RESEMBLANCE)


def _is_significant(chances: Floats, level: float) -> bool:
    """The values divide the chance of a false alarm among them, however many they are."""
    return bool(np.any(chances * chances.size < level))


def _chance(share: ArrayLike, explained: int, others: int) -> Floats:
    """The chance that so many degrees of freedom hold this share of a sum of Gaussian squares."""
    from scipy.special import betainc  # a simulation loads this file, and does without SciPy

    return np.asarray(betainc(others / 2, explained / 2, np.clip(np.subtract(1, share), 0, 1)))


def _repeats(values: Floats) -> Integers:
    """Sort each column, and count for each value how many earlier ones equal it up to rounding."""
    ordered, places = np.sort(values, axis=0), np.arange(len(values))[:, None]
    slack = 1e-6 * np.ptp(ordered, axis=0) + _ROUNDING * np.abs(ordered).max(axis=0)
    is_new = np.diff(ordered, axis=0, prepend=-np.inf) > slack
    return np.asarray(places - np.maximum.accumulate(places * is_new, axis=0))


def _ranks(values: Floats) -> Floats:
    """The standardised ranks. Equal values get the mean of theirs."""
    rising, falling = (
        np.argsort(np.argsort(each, axis=0, kind="stable"), axis=0) for each in (values, -values)
    )
    return _standardised(np.asarray(rising - falling, float))


def _standardised(values: Floats) -> Floats:
    """The deviations from the mean, scaled so that their squares sum to 1."""
    deviations = values - values.mean(axis=0)
    return np.asarray(deviations / np.sqrt(np.square(deviations).sum(axis=0)))
