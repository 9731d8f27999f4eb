"""The error of any function of independent trials, by leaving out one batch of them at a time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.validation import whole


def jackknife(function: Callable[..., Any], *arrays: ArrayLike, batches: int = 32) -> Estimate:
    """The value of `function(*arrays)`, with its standard error.

    The trials are divided into B batches, and the function is evaluated B more times, each time
    without one batch. The squared error is B - 1 times the variance of those B values. That holds
    for smooth functions of means, such as variances, ratios and fitted slopes, and for quantiles if
    a batch has hundreds of trials. It does not hold for the largest or the smallest of all trials.

    Args:
        function: Takes the arrays, and returns a number or an array of numbers.
        *arrays: Arrays whose first axis counts independent trials, as `sample` gives them. Row k of
            each may belong to the same trial. Arrays of different lengths must be independent.
        batches: The number B of batches. Give the same number to `student_test` or `exceeds`.

    >>> import numpy as np
    >>> from nested_resetting.study import jackknife
    >>> x = np.random.default_rng(1).normal(0, 2, 100_000)
    >>> print(f"{jackknife(np.var, x):.2f}")
    3.97 ± 0.02
    """
    if not callable(function) or not arrays:
        raise InputError("jackknife takes a function and then its arrays, as in jackknife(f, x)")
    batches = whole("batches", batches, 2, 10**6)
    trials = [_as_trials(array, batches) for array in arrays]
    value = _numbers(function(*(array.copy() for array in trials)))  # it may sort them in place
    partial = [
        _numbers(function(*(_without_batch(array, k, batches) for array in trials)))
        for k in range(batches)
    ]
    if other := {each.shape for each in partial} - {value.shape}:
        raise InputError(
            f"the function of a jackknife must return the same shape for any number of trials, "
            f"but it returned {value.shape} and {other.pop()}; average over the first axis"
        )
    return Estimate(value, np.sqrt((batches - 1) * np.var(partial, axis=0)))


def _as_trials(values: ArrayLike, batches: int) -> NDArray[Any]:
    array = np.asanyarray(values)
    if not array.ndim or len(array) < batches:
        raise InputError(
            f"a jackknife with {batches} batches needs at least as many trials along the first "
            f"axis of each array, but one has the shape {array.shape}"
        )
    return array


def _without_batch(array: NDArray[Any], k: int, batches: int) -> NDArray[Any]:
    """The batches differ in length by one trial at most."""
    return np.delete(array, slice(k * len(array) // batches, (k + 1) * len(array) // batches), 0)


def _numbers(returned: Any) -> NDArray[np.float64]:
    array = np.array(returned)
    if array.dtype.kind not in "biuf":
        raise InputError(
            f"the function of a jackknife must return real numbers, got {shown(returned)}"
        )
    return array.astype(float)
