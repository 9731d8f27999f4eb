"""An independent check for one particle of a chain, which shares no formula with `exact`.

A position is a source draw plus free diffusion for the age of its lineage, and that age has the
Erlang distribution. So every result here is a Gaussian that is integrated over the age.
"""

import math

import numpy as np
from scipy.special import gammaincc, gammaln, ndtr

from nested_resetting.judging.independent.panels import near_the_origin, on_panels, over_source
from nested_resetting.model import Chain, Source
from nested_resetting.model.sources.point import Point
from nested_resetting.validation import Floats, Integers


def density(chain: Chain, n: int, x: Floats, time: float = math.inf) -> Floats:
    return _mixed(chain, n, x, time, cumulative=False)


def tail(chain: Chain, n: int, x: Floats, time: float = math.inf) -> Floats:
    """The probability that particle n is beyond x."""
    return _mixed(chain, n, x, time, cumulative=True)


def variance(chain: Chain, n: int, time: float) -> float:
    if not time:
        return 0.0
    ages, shares = _ages(n, chain.reset_rate * time, 0)
    renewed = shares @ (2 * chain.decay_length**2 * ages + _source_moment(chain.source, 2))
    return float(renewed + gammaincc(n, chain.reset_rate * time) * 2 * chain.diffusion * time)


def variance_and_kurtosis(chain: Chain, n: Integers) -> tuple[Floats, Floats]:
    """The variance and the excess kurtosis. The age r t has the moments n and n (n + 1)."""
    step = 2 * chain.decay_length**2
    (second, fourth) = (_source_moment(chain.source, k) for k in (2, 4))
    total = second + n * step
    return total, (fourth + 6 * second * n * step + 3 * n * (n + 1.0) * step**2) / total**2 - 3


def blurred(source: Source, x: Floats, stds: Floats, cumulative: bool = False) -> Floats:
    """The density, or the tail, of a source draw plus a Gaussian, as [x, std]."""

    def gaussian(y: Floats, std: Floats) -> Floats:
        z = y[:, None] / std
        return ndtr(-z) if cumulative else np.exp(-(z**2) / 2) / (math.sqrt(2 * math.pi) * std)

    form = source.form_for("density")
    if not form.box:
        wider = np.hypot(stds, form.std)
        return np.asarray(sum(share * gaussian(x - site, wider) for site, share in form.sites))
    y = (x - source.centre)[:, None]
    near, far = (
        ((y if cumulative else np.abs(y)) + side * form.half_width) / stds for side in (-1, 1)
    )
    if cumulative:
        area = [np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z) for z in (near, far)]
        box = stds * (area[0] - area[1])
    else:
        box = ndtr(-near) - ndtr(-far)
    thin = gaussian(y[:, 0], np.hypot(stds, form.half_width / math.sqrt(3)))
    return np.where(form.half_width < 1e-4 * stds, thin, box / (2 * form.half_width))


def _mixed(chain: Chain, n: int, x: Floats, time: float, cumulative: bool) -> Floats:
    source, rt = chain.source, chain.reset_rate * time
    gap = np.abs(x[:, None] - source.landmarks).min(axis=1).max(initial=0) / chain.decay_length
    ages, shares = _ages(n, rt, min(gap, 700))
    values = blurred(source, x, chain.decay_length * np.sqrt(2 * ages), cumulative) @ shares
    if time < math.inf:
        since = np.array([math.sqrt(2 * chain.diffusion * time)])
        values += gammaincc(n, rt) * blurred(Point(source.centre), x, since, cumulative)[:, 0]
    return np.asarray(values)


def _ages(n: int, oldest: float, distance: float) -> tuple[Floats, Floats]:
    """Ages r t and their weights, fine enough for those that carry a particle this distance."""
    high = min(oldest, n + 9 * math.sqrt(n) + 40 + distance)
    low = min(high, n) * math.exp(-20 / (n - 0.5) - 9 / math.sqrt(n))
    steps = math.ceil(math.log(high / low) * math.sqrt(n + distance) / 4) + 1
    breaks = np.linspace(math.log(low), math.log(high), steps + 1)
    if high == oldest:  # the integrand may rise steeply to the end
        breaks = np.union1d(breaks, breaks[-1] - (breaks[1] - breaks[0]) * 2.0 ** -np.arange(8))
    logs, weights = on_panels(breaks)
    return np.exp(logs), weights * np.exp(n * logs - np.exp(logs) - gammaln(n))


def _source_moment(source: Source, order: int) -> float:
    centred = near_the_origin(source)
    x, weights = over_source(centred, np.empty(0))
    return float(weights @ (x - centred.centre) ** order)
