"""The error of any function of independent trials, by leaving out one batch of them at a time."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nested_resetting.errors import InputError, NoErrorBar, shown
from nested_resetting.measurement import jackknife_checks as checks
from nested_resetting.measurement.estimate import Estimate, refuse_estimates
from nested_resetting.validation import Floats, Integers, whole

_END = 4  # a batch's beginning and its end are each a quarter of it


def jackknife(function: Callable[..., Any], *arrays: ArrayLike, batches: int = 32) -> Estimate:
    """The value of `function(*arrays)`, with its standard error.

    The trials are divided into B batches, and the function is evaluated B more times, each time
    without one batch. The squared error is B - 1 times the variance of those B values. That holds
    for smooth functions of independent trials, such as variances, ratios, slopes and medians.

    The batches are checked. If they show that the function is not smooth, that one batch outweighs
    the others, or that the rows are not independent, the error is NaN and a warning says why. A
    constant has the error 0.

    Args:
        function: Takes the arrays, and returns a number or an array of numbers.
        *arrays: Arrays whose first axis counts independent trials, as `sample` gives them. Row k of
            each may belong to the same trial. Arrays of different lengths must be independent.
        batches: The number B of batches. Give the same number to `student_test` or `exceeds`.

    >>> import numpy as np
    >>> from nested_resetting.study import jackknife
    >>> x = np.random.default_rng(1).normal(0, 2, 100_000)
    >>> print(jackknife(np.var, x))
    3.972 ± 0.015
    """
    if not callable(function) or not arrays:
        raise InputError("jackknife takes a function and then its arrays, as in jackknife(f, x)")
    batches = whole("batches", batches, 2, 10**6)
    trials = [_as_trials(array, batches) for array in arrays]

    def on_batches(low: int, high: int) -> Floats:
        # The function gets copies, since it may sort them in place.
        return numbers(function(*(x[_rows(x, low, high, batches)].copy() for x in trials)))

    def without(k: int, parts: int = batches) -> Floats:
        return numbers(function(*(np.delete(x, _rows(x, k, k + 1, parts), 0) for x in trials)))

    def batches_depend(left_out: Floats, values: checks.Flags) -> bool:
        """Rows that follow each other are no proof, since the x of a fit may be in order too."""
        parts, fewest = _END * batches, min(map(len, trials))
        if not any(map(checks.is_series, trials)):
            return checks.groups_differ(left_out[:, values], fewest)
        # Without the end of each batch, and without the beginning of the next.
        ends = (
            np.array([without(k + shift, parts).ravel()[values] for k in range(_END, parts, _END)])
            for shift in (-1, 0)
        )
        return checks.groups_differ(left_out[:, values]) or (
            fewest >= parts and checks.ends_resemble(*ends)
        )

    sizes = np.diff(np.arange(batches + 1) * len(trials[0]) // batches)
    return checked_jackknife(
        function, on_batches(0, batches), sizes, on_batches, without, batches_depend
    )


def checked_jackknife(
    function: object,
    value: Floats,
    sizes: Integers,
    on_batches: checks.OnBatches,
    without: Callable[[int], Floats],
    batches_depend: Callable[[Floats, checks.Flags], bool] | None = None,
) -> Estimate:
    """The jackknife of a function over batches of these sizes, with NaN where a check fails.

    `value` is its result on all of them. Without `batches_depend`, the batches are known to be
    independent.
    """
    parts = [without(k) for k in range(len(sizes))]
    if other := {each.shape for each in parts} - {value.shape}:
        raise InputError(
            f"the function of a jackknife must return the same shape for any number of trials, "
            f"but it returned {value.shape} and {other.pop()}; average over the first axis"
        )
    left_out = np.reshape(parts, (len(parts), value.size))

    def on_part(low: int, high: int) -> Floats:
        try:
            with warnings.catch_warnings(action="ignore"):
                return on_batches(low, high).reshape(value.size)
        except Exception:  # a fit may fail on so few rows, and is then no constant
            return np.full(value.size, np.nan)

    with np.errstate(all="ignore"):
        error = np.sqrt((len(sizes) - 1) * np.var(left_out, axis=0))
        is_constant, is_rough = checks.of_smoothness(value.ravel(), left_out, sizes, on_part)
        varies = np.isfinite(error) & ~is_constant & ~is_rough
        depends = bool(batches_depend and varies.any() and batches_depend(left_out, varies))
        faults = {
            checks.NOT_SMOOTH: ~varies & ~is_constant,
            checks.OUTWEIGHED: varies & (not depends) & checks.is_outweighed(left_out),
            checks.DEPENDENT: varies & depends,
        }
    is_number = np.isfinite(value.ravel())
    error[is_constant], error[~is_number] = 0.0, np.nan
    for cause, faulty in faults.items():
        error[faulty] = np.nan
        if count := np.count_nonzero(faulty & is_number):
            which = f" for {count:,} of its {value.size:,} values" if value.size > 1 else ""
            name = getattr(function, "__name__", "<lambda>").replace("<lambda>", "a function")
            text = f"the jackknife of {name} has no error bar{which}, because {cause}."
            warnings.warn(text, NoErrorBar, stacklevel=3)
    return Estimate(value, error.reshape(value.shape))


def numbers(returned: Any) -> Floats:
    """What the function of a jackknife has returned, as an array. Estimates give their values."""
    if isinstance(returned, list | tuple):
        returned = [numbers(each) for each in returned]
    if (array := np.asarray(returned)).dtype.kind not in "biuf":
        raise InputError(
            f"the function of a jackknife must return real numbers, got {shown(returned)}"
        )
    return array.astype(np.float64)


def _as_trials(values: ArrayLike, batches: int) -> NDArray[Any]:
    refuse_estimates("the trials of a jackknife", values)
    array = np.asanyarray(values)
    if not array.ndim or len(array) < batches:
        raise InputError(
            f"a jackknife with {batches} batches needs at least as many trials along the first "
            f"axis of each array, but one has the shape {array.shape}"
        )
    return array


def _rows(array: NDArray[Any], low: int, high: int, parts: int) -> slice:
    """The rows from the part `low` up to `high`. The parts differ in length by one row at most."""
    return slice(low * len(array) // parts, high * len(array) // parts)
