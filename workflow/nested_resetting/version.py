"""The one place that holds our version, and the versions that an output carries."""

import platform
import sys
from functools import cache

__version__ = "0.9.0"


def versions(*packages: str) -> dict[str, str]:
    """The versions of this package, of Python, of NumPy and of the named packages.

    No date, host or path is recorded: equal inputs are to give equal bytes.
    """
    loaded = {name: _version_of(name) for name in ("numpy", *packages)}
    return {"nested_resetting": __version__, "python": platform.python_version(), **loaded}


def simulator_versions() -> dict[str, str]:
    """The versions of the packages that every simulation uses."""
    return versions("numba", "randompack")


@cache
def _version_of(package: str) -> str:
    from importlib.metadata import PackageNotFoundError, version  # it is slow to load

    try:
        return str(getattr(sys.modules.get(package), "__version__", "") or version(package))
    except PackageNotFoundError:
        return "unknown"
