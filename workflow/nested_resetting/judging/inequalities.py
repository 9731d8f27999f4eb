"""The evidence that measured values lie above a bound, for claims that have no exact value."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError, shown
from nested_resetting.judging.evidence import widened_error
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.validation import Floats, finite_array, whole

_IF_NO_SCATTER = 10  # the shortfall of a value whose error is 0


@dataclass(frozen=True, eq=False)
class Inequalities:
    """Values that are claimed to lie above their bounds. Each array has one entry for each value.

    Attributes:
        margins: By how many standard errors each value lies above its bound.
        batches: The number of independent values from which each error was estimated.
        shortfall: How many times as long the run must be; up to 1, the error bar is trusted.
    """

    margins: Floats
    batches: int
    shortfall: Floats
    measured: Floats
    error: Floats
    bound: Floats


def exceeds(
    measured: Estimate, bound: ArrayLike, batches: int, shortfall: ArrayLike = 0.0
) -> Inequalities:
    """The evidence that every measured value lies above the bound, by one-sided t-tests.

    The claim holds if all values lie significantly above the bound. It fails if one of them lies
    significantly below, and is otherwise inconclusive. To claim that a curve falls, or that it has
    a minimum, give the `jackknife` of the differences that should be positive. To claim that values
    lie below a bound b, write `exceeds(-measured, -b, batches)`. An error of 0 is never trusted,
    since it may mean that a rare event was not drawn.

    Args:
        measured: The measured values, with their standard errors.
        bound: One number for all values, or a number for each.
        batches: The number of independent values from which each error was estimated.
        shortfall: How many times as long the run must be for each error bar to be trusted, as for
            `student_test`. A value with a shortfall above 1 leaves the claim inconclusive.

    >>> from nested_resetting.study import Estimate, exceeds
    >>> exceeds(Estimate([0.9, 0.5], [0.1, 0.1]), 0, batches=32).margins
    array([9., 5.])
    """
    if isinstance(bound, Estimate):
        raise InputError(
            "bound must be exact, since its error would be ignored; to compare two measured "
            "values, give the jackknife of their difference and the bound 0"
        )
    error, bound = widened_error(measured, shortfall), finite_array("bound", bound)
    try:
        parts = np.broadcast_arrays(measured.value, error, measured.error, bound, shortfall)
    except ValueError:
        raise InputError(
            f"bound must be one number, or one for each of the values {measured.shape}, but it has "
            f"the shape {bound.shape}"
        ) from None
    value, error, stated, bound, needed = (np.array(part, float).ravel() for part in parts)
    if not value.size or np.any((needed <= 1) & ~np.isfinite(value + error)):
        raise InputError(f"exceeds needs finite values and errors, got {shown(measured)}")
    needed = np.where(error == 0, np.fmax(needed, _IF_NO_SCATTER), needed)
    with np.errstate(divide="ignore", invalid="ignore"):
        margins = (value - bound) / error
    return Inequalities(margins, whole("batches", batches, 2, 10**18), needed, value, stated, bound)
