"""Nested stochastic resetting: models, exact results and an event-driven simulator.

After H. Alston, C. Britton and T. Bertrand, arXiv:2502.03225, whose equation numbers the
docstrings use. Start from `Chain` or `Network`, and give it to the functions of
`nested_resetting.exact` or `nested_resetting.simulation`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nested_resetting.kinds import FAMILIES, class_named, class_names
from nested_resetting.version import __version__ as __version__

if TYPE_CHECKING:  # these lines only tell editors the types; a kind works without its line
    from nested_resetting.model import Chain as Chain
    from nested_resetting.model import Network as Network
    from nested_resetting.model.clocks.gamma import Gamma as Gamma
    from nested_resetting.model.clocks.pareto import Pareto as Pareto
    from nested_resetting.model.clocks.periodic import Periodic as Periodic
    from nested_resetting.model.clocks.poisson import Poisson as Poisson
    from nested_resetting.model.clocks.shared import Shared as Shared
    from nested_resetting.model.jumps.partial import Partial as Partial
    from nested_resetting.model.motions.brownian import Brownian as Brownian
    from nested_resetting.model.motions.stable import Stable as Stable
    from nested_resetting.model.sources.normal import Normal as Normal
    from nested_resetting.model.sources.point import Point as Point
    from nested_resetting.model.sources.sites import Sites as Sites
    from nested_resetting.model.sources.uniform import Uniform as Uniform

__all__ = ["Chain", "Network", "__version__", "exact"]
__all__ += class_names(*FAMILIES)


def __getattr__(name: str) -> Any:
    """Load a name on first use, so that the rules plan without NumPy and simulate without SciPy."""
    if name == "exact":
        return import_module("nested_resetting.exact")
    if name in ("Chain", "Network"):
        return getattr(import_module("nested_resetting.model"), name)
    return class_named(name, *FAMILIES)


def __dir__() -> list[str]:
    return sorted(__all__)
