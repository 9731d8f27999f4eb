"""A cache of compiled kernels on disk. Only this module uses parts of Numba that are not public.

Numba's own `cache=True` has no checksums, and raises an error at a damaged file. When jobs that
start together write its index, the index can also pair one signature with the code of another. Here
each kernel and signature therefore has one file, whose name is a digest of everything that the
compiled code depends on. If a later Numba lacks what this module needs, or anything else goes
wrong, the kernel is simply compiled.
"""

import hashlib
import logging
import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from numba.core.runtime import rtsys

from nested_resetting.machine import kernel_folder
from nested_resetting.simulation.shared.kernel_ingredients import ingredients, of_type
from nested_resetting.storage.atomic import whole_file

_LAYOUT = 2  # of a cache file; raise it when you change what such a file holds


def keep_on_disk(dispatcher: Any) -> None:
    """Have Numba load this kernel from our cache, and save it there once it is compiled."""
    dispatcher._cache = _Cache(dispatcher)


class _Cache(NullCache):  # type: ignore[misc]
    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            content = self._path(signature, context).read_bytes()
            if hashlib.sha256(content[32:]).digest() == content[:32]:
                rtsys.initialize(context)
                return compiler.CompileResult._rebuild(context, *pickle.loads(content[32:]))
        logging.getLogger("nested_resetting").info("compiling %s", self._kernel.__name__)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            content = serialize.dumps(result._reduce())
            with whole_file(self._path(signature, result.target_context)) as file:
                file.write(hashlib.sha256(content).digest() + content)

    def _path(self, signature: Any, context: Any) -> Path:
        """The path of the cache file for this signature."""
        variables = {name: text for name, text in os.environ.items() if name.startswith("NUMBA_")}
        variables.pop("NUMBA_CACHE_DIR", None)
        machine = sys.version, numba.__version__, context.codegen().magic_tuple()
        arguments = [of_type(each) for each in signature]
        key = repr(
            (_LAYOUT, ingredients(self._kernel), arguments, machine, sorted(variables.items()))
        )
        digest = hashlib.sha256(key.encode()).hexdigest()
        return kernel_folder() / f"{self._kernel.__name__}-{digest}"
