"""Nested stochastic resetting: models, exact results and an event-driven simulator.

After H. Alston, C. Britton and T. Bertrand, arXiv:2502.03225, whose equation numbers the
docstrings use. Importing this package loads NumPy only.
"""

from importlib import import_module
from types import ModuleType

from nested_resetting.model import Chain, Network, Normal, Point, Sites, Uniform
from nested_resetting.version import __version__

__all__ = ["Chain", "Network", "Normal", "Point", "Sites", "Uniform", "__version__", "exact"]


def __getattr__(name: str) -> ModuleType:
    # `exact` needs SciPy, which the simulation and plotting environments do without.
    if name == "exact":
        return import_module("nested_resetting.exact")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
