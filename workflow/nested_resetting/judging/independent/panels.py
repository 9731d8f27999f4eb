"""Quadrature for the independent checks. `exact` has its own, so that no fault can be in both."""

import math

import numpy as np
from scipy.special import roots_legendre

from nested_resetting.model import Normal, Sites, Source, Uniform
from nested_resetting.validation import Floats

_PLACES, _SHARES = roots_legendre(16)


def on_panels(breaks: Floats) -> tuple[Floats, Floats]:
    """Positions and weights of a Gauss-Legendre rule between each two breaks."""
    middles, widths = (breaks[1:] + breaks[:-1]) / 2, np.diff(breaks)
    positions = middles[:, None] + np.outer(widths / 2, _PLACES)
    return positions.ravel(), np.outer(widths / 2, _SHARES).ravel()


def halving(width: float, finest: float) -> Floats:
    """Breaks from 0 to `width`, whose panels halve towards 0 until one is at most `finest` wide."""
    halvings = max(0, math.ceil(math.log2(width / finest)))
    return np.array([0.0, *(width / 2**k for k in range(halvings, -1, -1))])


def over_source(source: Source, breaks: Floats) -> tuple[Floats, Floats]:
    """Positions and weights for an average over P_0 of a function that is smooth between breaks."""
    if isinstance(source, Normal | Uniform):
        span = across(source)
        x, weights = on_panels(np.union1d(span, np.clip(breaks, span[0], span[-1])))
        if isinstance(source, Normal):
            weights = weights * np.exp(-0.5 * ((x - source.mean) / source.std) ** 2)
        return x, weights / weights.sum()
    return source.landmarks, source.probabilities if isinstance(source, Sites) else np.ones(1)


def across(source: Source) -> Floats:
    """Evenly spaced breaks that cover the whole source."""
    reach = source.reach * (2 if isinstance(source, Normal) else 1)
    return source.centre + reach * np.linspace(-1, 1, 21)
