"""How this package compiles a function, and keeps the result for all of a user's folders."""

import hashlib
import inspect
import logging
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from numba.core.runtime import rtsys

from nested_resetting.machine import cache_home
from nested_resetting.storage.atomic import whole_file

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "nogil": True, "no_cfunc_wrapper": True}
# Sums may be reordered so that they vectorise. The order is fixed at compile time, so one machine
# always gives the same bits.
_REORDERING = {"contract", "reassoc", "nsz", "nnan"}


def compiled(function: Function) -> Function:
    """Compile on first use."""
    return _cached(function, fastmath=_REORDERING)


def compiled_strictly(function: Function) -> Function:
    """For arithmetic whose order matters."""
    return _cached(function)


def _cached(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


class _Cache(NullCache):  # type: ignore[misc]
    """One file for each function, named by all that went into it, and with a checksum.

    Numba's own cache goes by dates and paths, overlooks options, and stops at a damaged index.
    Here, whatever goes wrong, the function is simply compiled.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            content = self._path(signature, context).read_bytes()
            if hashlib.sha256(content[32:]).digest() == content[:32]:
                rtsys.initialize(context)
                return compiler.CompileResult._rebuild(context, *pickle.loads(content[32:]))
        logging.getLogger("nested_resetting").info("compiling %s", self._function.__name__)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            content = serialize.dumps(result._reduce())
            with whole_file(self._path(signature, result.target_context)) as file:
                file.write(hashlib.sha256(content).digest() + content)

    def _path(self, signature: Any, context: Any) -> Path:
        """A compiled function may call only those of its own module."""
        texts = [Path(file).read_bytes() for file in (inspect.getfile(self._function), __file__)]
        variables = {name: text for name, text in os.environ.items() if name.startswith("NUMBA_")}
        folder = variables.pop("NUMBA_CACHE_DIR", None) or cache_home() / "nested-resetting"
        machine = sys.version, numba.__version__, context.codegen().magic_tuple()
        key = repr((texts, str(signature), machine, sorted(variables.items())))
        return Path(folder, f"{self._function.__name__}-{hashlib.sha256(key.encode()).hexdigest()}")
