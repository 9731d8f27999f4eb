"""Checks of input values. Each returns the clean value or raises an error that names it."""

import math
import reprlib
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# Within these bounds, every moment that a simulation accumulates fits in a double.
SMALLEST, LARGEST = 1e-20, 1e20


class InputError(ValueError):
    """A fault in what the user gave; its message is all that they need to see."""


def shown(value: object) -> str:
    """The value as a message should quote it: short, and without NumPy's type names."""
    short = reprlib.Repr()
    short.maxstring = 80
    return short.repr(value.item() if isinstance(value, np.generic) else value)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A hint at the closest choice, or nothing."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold(), by_folded, n=1)
    return f" (did you mean {by_folded[close[0]]!r}?)" if close else ""


def _is_real(value: object) -> bool:
    return isinstance(value, Real)


def finite(name: str, value: Any) -> float:
    if isinstance(value, bool) or not _is_real(value) or not abs(value) < math.inf:
        raise InputError(f"{name} must be a finite number, got {shown(value)}")
    if not abs(value) <= LARGEST:
        raise InputError(f"{name} must be at most {LARGEST:g} in size, got {shown(value)}")
    return float(value)


def positive(name: str, value: object) -> float:
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} must be positive, got {shown(value)}")
    if number < SMALLEST:
        raise InputError(f"{name} must be at least {SMALLEST:g}, got {shown(value)}")
    return number


def non_negative(name: str, value: object) -> float:
    number = finite(name, value)
    if number < 0:
        raise InputError(f"{name} must not be negative, got {shown(value)}")
    return number


def whole(name: str, value: object, low: int, high: int) -> int:
    """An integer in [low, high]; a float such as 1e6 counts if it is whole."""
    number = int(value) if isinstance(value, float) and value.is_integer() else value
    if isinstance(number, Integral) and not isinstance(number, bool) and low <= int(number) <= high:
        return int(number)
    raise InputError(f"{name} must be a whole number from {low} to {high:,}, got {shown(value)}")


def real_array(name: str, values: ArrayLike) -> Floats:
    """An array of real numbers; infinities are allowed, NaN is not."""
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} must hold real numbers, got {shown(values)}")
    if np.isnan(array).any():
        raise InputError(f"{name} must hold real numbers, got nan")
    return array.astype(np.float64)
