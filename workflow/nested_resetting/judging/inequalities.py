"""The evidence that measured values lie above a bound, for claims that have no exact value."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError, shown
from nested_resetting.judging.evidence import allowance_for_skew, for_want_of_error, of_estimate
from nested_resetting.measurement.estimate import Estimate, refuse_estimates
from nested_resetting.validation import Floats, finite_array, whole


@dataclass(frozen=True, eq=False)
class Inequalities:
    """Values that are claimed to lie above their bounds. Each array has one entry for each value.

    Attributes:
        margins: By how many standard errors each value lies above its bound.
        batches: The number of independent values from which each error was estimated.
        shortfall: How many times as long the run must be; up to 1, the error bar is trusted.
        error: The standard errors that the test assumes.
        stated: The errors as they were measured, before the test widened them.
        without_error: The number of values that are not trusted for want of an error bar.
    """

    margins: Floats
    batches: int
    shortfall: Floats
    measured: Floats
    error: Floats
    bound: Floats
    stated: Floats
    without_error: int


def exceeds(
    measured: Estimate, bound: ArrayLike, batches: int, shortfall: ArrayLike = 0.0
) -> Inequalities:
    """The evidence that every measured value lies above the bound, by one-sided t-tests.

    The claim holds if all values lie significantly above the bound. It fails if one of them lies
    significantly below, and is otherwise inconclusive. To claim that a curve falls, or that it has
    a minimum, give the `jackknife` of the differences that should be positive. To claim that values
    lie below a bound b, write `exceeds(-measured, -b, batches)`. A value whose error is NaN is
    not judged. Neither is one whose error is 0, which may mean that a rare event was not drawn.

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
    refuse_estimates("bound", bound)
    parts = of_estimate(measured, bound=finite_array("bound", bound), shortfall=shortfall)
    value, stated, bound, needed = (part.ravel() for part in parts)
    error = allowance_for_skew(needed) * stated
    needed, lacking = for_want_of_error(needed, ~((error > 0) & np.isfinite(error)))
    if not value.size or np.any((needed <= 1) & ~np.isfinite(value)):
        raise InputError(f"exceeds needs finite values, got {shown(measured)}")
    with np.errstate(divide="ignore", invalid="ignore"):
        margins = (value - bound) / error
    batches = whole("batches", batches, 2, 10**18)
    return Inequalities(margins, batches, needed, value, error, bound, stated, lacking)
