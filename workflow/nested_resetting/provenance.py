"""The versions that an output carries."""

import platform
import sys

from nested_resetting.fingerprint import fingerprint
from nested_resetting.version import __version__


def versions(*packages: str) -> dict[str, str]:
    """This package, Python, NumPy and the named packages, which must have been imported.

    No date, host or path is recorded: equal inputs are to give equal bytes.
    """
    loaded = {name: str(sys.modules[name].__version__) for name in ("numpy", *packages)}
    return {"nested_resetting": __version__, "python": platform.python_version(), **loaded}


def simulator_versions(*modules: str) -> dict[str, str]:
    """`code` is a digest of the simulator, and of any further modules that took part."""
    return versions("numba", "randompack") | {"code": fingerprint("simulation", *modules)}
