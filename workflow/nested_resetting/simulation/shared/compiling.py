"""Decorators that compile a function with Numba, and cache the code in the user's cache folder."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "nogil": True}
# Sums may be reordered so that they vectorise. The order is fixed at compile time, so one machine
# always gives the same bits.
_REORDERING = {"contract", "reassoc", "nsz", "nnan"}


def compiled(function: Function) -> Function:
    """Compile the function on first use, and let the compiler reorder its sums."""
    return _cached(function, fastmath=_REORDERING)


def compiled_strictly(function: Function) -> Function:
    """Compile the function on first use, and keep the order of its arithmetic."""
    return _cached(function)


def inlined(function: Function) -> Function:
    """Compile a helper of a strictly compiled function, so that it is inlined into its caller."""
    return cast(Function, numba.njit(**_OPTIONS, forceinline=True)(function))


def _cached(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    # The cache only saves time, so the function must also work without it.
    with suppress(ImportError, AttributeError, TypeError):
        from nested_resetting.simulation.shared.kernel_cache import keep_on_disk

        keep_on_disk(dispatcher)
    return cast(Function, dispatcher)
