"""Decorators that compile a function with Numba, and cache the code in the user's cache folder."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

ONE = np.uint64(1)  # Numba makes a float of an unsigned index plus a plain 1

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "nogil": True}
# Sums may be reordered so that they vectorise. The order is fixed at compile time, so one machine
# always gives the same bits.
_REORDERING = {"contract", "reassoc", "nsz", "nnan"}
# Numba would count the references to each array of a tuple, at each call of a helper. That takes
# over ten times as long as a reset.
_NO_COUNTING = {"_nrt": False}
# Python never calls a helper, and the code for that would take a third of the time to compile.
_ONLY_INLINED = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile the function on first use, and let the compiler reorder its sums."""
    return _cached(function, fastmath=_REORDERING)


def compiled_strictly(function: Function) -> Function:
    """Compile the function on first use, and keep the order of its arithmetic."""
    return _cached(function)


def event_loop(function: Function) -> Function:
    """Compile a function strictly, which may use `inlined` helpers and may make no new array."""
    return _cached(function, **_NO_COUNTING)


def inlined(function: Function) -> Function:
    """Compile a helper of an `event_loop`, so that it is inlined into its caller."""
    return cast(Function, numba.njit(**_OPTIONS, **_NO_COUNTING, **_ONLY_INLINED)(function))


def _cached(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    # The cache only saves time, so the function must also work without it.
    with suppress(ImportError, AttributeError, TypeError):
        from nested_resetting.simulation.shared.kernel_cache import keep_on_disk

        keep_on_disk(dispatcher)
    return cast(Function, dispatcher)
