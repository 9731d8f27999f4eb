"""Checks of input values.

Each check returns the value in its proper type, or raises an error that names the argument.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nested_resetting.errors import InputError, native, shown

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
# A float if all arguments are scalars, and otherwise an array of their broadcast shape.
Values: TypeAlias = Any

# Within these bounds, every moment that a simulation accumulates fits in a double.
SMALLEST, LARGEST = 1e-20, 1e20
HUGE = Fraction(10**300)  # exact moments are capped at this size, so that they fit in a double


def _is_real(value: object) -> bool:
    return isinstance(value, Real)


def finite(name: str, value: Any) -> float:
    value = native(value)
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
    """The value as an integer in [low, high]. A float such as 1e6 is accepted if it is whole."""
    value = native(value)
    number = int(value) if isinstance(value, float) and value.is_integer() else value
    if isinstance(number, Integral) and not isinstance(number, bool) and low <= int(number) <= high:
        return int(number)
    raise InputError(f"{name} must be a whole number from {low} to {high:,}, got {shown(value)}")


def flag(name: str, value: object) -> bool:
    if not isinstance(native(value), int) or value not in (0, 1):
        raise InputError(f"{name} must be true or false, got {shown(value)}")
    return bool(value)


def real_array(name: str, values: ArrayLike) -> Floats:
    """The values as an array of floats. Infinities are accepted, and NaN is refused."""
    array = np.asarray(values)
    if array.dtype == object and all(map(_is_real, array.flat)):
        array = np.vectorize(lambda value: finite(name, value), otypes=[float])(array)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} must hold real numbers, got {shown(values)}")
    if np.isnan(array).any():
        raise InputError(f"{name} must hold real numbers, got nan")
    return array.astype(np.float64)


def finite_array(name: str, values: ArrayLike, check: Callable[..., float] = finite) -> Floats:
    """The values as an array of floats, whose smallest and largest must pass `check`."""
    array = real_array(name, values)
    for value in (array.min(), array.max()) if array.size else ():
        check(name, value)
    return array


def whole_array(name: str, values: Any, low: int, high: int) -> Integers:
    array = np.asarray(values)
    suspects = array.ravel()
    if array.dtype.kind in "iuf":
        suspects = suspects[
            ~((suspects >= low) & (suspects <= high) & (suspects == suspects.round()))
        ]
    for value in suspects:
        whole(name, value, low, high)
    return array.astype(np.int64)


def broadcast(**arrays: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes do not broadcast: {shapes}") from None


def float_if_scalar(values: ArrayLike) -> Values:
    array = np.asarray(values, np.float64)
    return array if array.ndim else float(array)
