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
def interrupt_deferred() -> Iterator[Callable[[], None]]:
    """Hold Ctrl-C back until the end, or until the function that this gives is called.

    Numba can crash, or lose the interrupt, if it arrives while arguments are being unpacked.
    """
    handler = signal.getsignal(signal.SIGINT)
    pending: list[tuple[Any, ...]] = []
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield lambda: None
        return

    def let_through() -> None:
        while pending:
            handler(*pending.pop())

    signal.signal(signal.SIGINT, lambda *arguments: pending.append(arguments))
    try:
        yield let_through
    finally:
        signal.signal(signal.SIGINT, handler)
        let_through()
