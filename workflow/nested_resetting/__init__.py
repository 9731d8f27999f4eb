"""Nested stochastic resetting: models, exact results and an event-driven simulator.

After H. Alston, C. Britton and T. Bertrand, arXiv:2502.03225, whose equation numbers the
docstrings use. Start from `Chain` or `Network`, and give it to the functions of
`nested_resetting.exact` or `nested_resetting.simulation`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nested_resetting.version import __version__

if TYPE_CHECKING:
    from nested_resetting.model import (
        Brownian,
        Chain,
        Gamma,
        Network,
        Normal,
        Pareto,
        Periodic,
        Point,
        Sites,
        Stable,
        Uniform,
    )

__all__ = [
    "Brownian",
    "Chain",
    "Gamma",
    "Network",
    "Normal",
    "Pareto",
    "Periodic",
    "Point",
    "Sites",
    "Stable",
    "Uniform",
    "__version__",
    "exact",
]


def __getattr__(name: str) -> Any:
    """Names are loaded on first use: the rules plan without NumPy, and simulate without SciPy."""
    if name == "exact":
        return import_module("nested_resetting.exact")
    if name in __all__:
        return getattr(import_module("nested_resetting.model"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
