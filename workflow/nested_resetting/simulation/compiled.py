"""How this package compiles a function, and calls one safely."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise. The order is fixed at compile time, so one machine
# always gives the same bits.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "nsz", "nnan"},
    "nogil": True,
}


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the result on disk if there is a folder to write to."""
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, njit(**_OPTIONS)(function))


@contextmanager
def interrupt_deferred() -> Iterator[None]:
    """Hold Ctrl-C back: Numba crashes if it arrives while a Generator is being handed over."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pending: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, _: pending.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL if handler is None else handler)
        if pending:
            signal.raise_signal(signal.SIGINT)
