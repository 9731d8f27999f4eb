"""Quadrature for the independent checks. `exact` has its own, so that no fault can be in both."""

import math

import numpy as np
from scipy.special import roots_legendre

from nested_resetting.model import Source
from nested_resetting.model.sources.normal import Normal
from nested_resetting.model.sources.uniform import Uniform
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
    form = source.form_for("average over the source")
    if form.is_discrete:
        return form.positions, form.probabilities
    span = across(source)
    x, weights = on_panels(np.union1d(span, np.clip(breaks, span[0], span[-1])))
    if form.std:
        weights = weights * np.exp(-0.5 * ((x - source.centre) / form.std) ** 2)
    return x, weights / weights.sum()


def across(source: Source) -> Floats:
    """Evenly spaced breaks that cover the whole source."""
    reach = source.reach * (2 if source.form_for("average over the source").std else 1)
    return source.centre + reach * np.linspace(-1, 1, 21)


def near_the_origin(source: Source) -> Source:
    """Move a continuous source to the mean 0, where a quadrature over it loses no digits."""
    form = source.form_for("average over the source")
    if form.is_discrete:
        return source
    return Normal(0, form.std) if form.std else Uniform(-form.half_width, form.half_width)
