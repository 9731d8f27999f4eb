"""Plain quadrature over a density or a source, which shares no formula with `exact`."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from nested_resetting import exact
from nested_resetting.judging.independent.panels import across, on_panels, over_source
from nested_resetting.model import Chain
from nested_resetting.model.sources.point import Point
from nested_resetting.model.sources.sites import Sites
from nested_resetting.validation import Floats

PARTICLES = (1, 2, 3, 8, 32)
TOLERANCE = 1e-8
_MOST_SITES = 12


def chains_to_check(chain: Chain) -> list[Chain]:
    """The chains whose formulas are checked: one with the paper's point source, and the user's.

    Of a source with many sites, only the heaviest are kept.
    """
    source, form = chain.source, chain.source.form_for("density")
    if len(form.positions) > _MOST_SITES:
        kept = np.argsort(form.probabilities, kind="stable")[-_MOST_SITES:]
        source = Sites(*np.array([form.positions, form.probabilities])[:, kept])
    sources = dict.fromkeys([Point(0.0), source])
    return [replace(chain, length=PARTICLES[-1], source=source) for source in sources]


@lru_cache(maxsize=32)
def over_density(chain: Chain, n: int) -> tuple[Floats, Floats]:
    """Positions from the source's mean, and weights that include the density of x_n (P_0 for 0)."""
    source = chain.source
    if n == 0:
        x, weights = over_source(source, np.empty(0))
        return x - source.centre, weights
    breaks = np.append(source.landmarks[:, None] + _lattice(chain, n), across(source))
    x, weights = on_panels(np.unique(breaks))
    return x - source.centre, weights * exact.density(chain, n, x)


def convolved(kernel: Callable[[Floats], Floats], chain: Chain, n: int, x: float) -> float:
    """Average a function of the distance between x and the source draw over P_0."""
    draws, weights = over_source(chain.source, x + _lattice(chain, n))
    return float(weights @ kernel(np.abs(x - draws)))


def _lattice(chain: Chain, n: int) -> Floats:
    """Breaks on both sides of a cusp, out to where the density of x_n has vanished."""
    panels = math.ceil(15 + 3 * math.sqrt(n))
    return 4 * chain.decay_length * np.arange(-panels, panels + 1.0)
