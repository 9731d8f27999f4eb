"""List all that Numba compiles into a kernel, so that a cache can tell when the kernel has changed.

Numba copies the constants, the helper functions and the named tuples that a kernel uses into its
machine code, from whichever module they come. They are read here from memory, as Numba reads them,
so it does not matter whether their files have been edited since they were imported.
"""

from collections.abc import Iterator
from types import CodeType, ModuleType
from typing import Any

import numpy as np
from numba.extending import is_jitted

_KNOWN_TO_NUMBA = ("numpy", "numba", "math", "heapq")  # it has its own versions of their functions


def ingredients(value: Any, names: tuple[str, ...] = ()) -> Any:
    """Describe a kernel, or a value that it uses, as plain data that changes when the value does.

    `names` are the names that the kernel's code mentions, which may be attributes of a module. A
    value that cannot be described raises a `TypeError`, and the kernel is then not cached.
    """
    if is_jitted(value):
        function = value.py_func
        if function.__closure__:
            raise TypeError(f"{function.__name__} uses the variables of another function")
        own = tuple(_names_in(function.__code__))
        options = [(name, ingredients(each)) for name, each in sorted(value.targetoptions.items())]
        code = ingredients((function.__code__, function.__defaults__))
        return options, code, _members(function.__globals__, own)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_varnames, ingredients(value.co_consts)
    if isinstance(value, ModuleType):
        is_built_in = value.__name__.partition(".")[0] in _KNOWN_TO_NUMBA
        return value.__name__ if is_built_in else _members(vars(value), names)
    if isinstance(value, type):
        return value.__module__, value.__qualname__, getattr(value, "_fields", ())
    if isinstance(value, tuple):
        return ingredients(type(value)), [ingredients(item) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, value.tobytes()
    if value is None or isinstance(value, int | float | complex | str | np.generic):
        return repr(value)
    raise TypeError(f"a kernel that uses a {type(value).__name__} cannot be cached")


def of_type(argument: Any) -> Any:
    """Describe Numba's type of an argument. For a named tuple, the order of its fields counts."""
    members = [of_type(each) for each in getattr(argument, "types", ())]
    return str(argument), ingredients(getattr(argument, "instance_class", None)), members


def _members(namespace: dict[str, Any], names: tuple[str, ...]) -> list[tuple[str, Any]]:
    return [(name, ingredients(namespace[name], names)) for name in names if name in namespace]


def _names_in(code: CodeType) -> Iterator[str]:
    """Yield the global names and the attributes that this code and its inner functions mention."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
