"""How this package compiles a function, and keeps the result for all of a user's folders."""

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
    """Compile on first use."""
    return _cached(function, fastmath=_REORDERING)


def compiled_strictly(function: Function) -> Function:
    """For arithmetic whose order matters."""
    return _cached(function)


def inlined(function: Function) -> Function:
    """A named step of a strictly compiled function. It becomes part of its caller."""
    return cast(Function, numba.njit(**_OPTIONS, forceinline=True)(function))


def _cached(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    with suppress(ImportError, AttributeError, TypeError):  # the cache saves time, and no more
        from nested_resetting.simulation.kernel_cache import keep_on_disk

        keep_on_disk(dispatcher, _OPTIONS | options)
    return cast(Function, dispatcher)
