"""The exact values that the samples are compared with. Where none is known, the value is NaN."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import quad
from scipy.special import gammaincc, ndtr

from nested_resetting import Chain, Partial, exact
from nested_resetting.studies.variations.published import BEST_PERIOD, DRIFT, SHAPE
from nested_resetting.studies.variations.published_resets import FRACTION, GAS, REST

Floats = NDArray[np.float64]

_MOST_SITES = 12  # the work of integrating a density grows as the square of their number
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def if_known(function: Callable[..., Any], chain: Chain, *arguments: Any) -> Floats:
    """The value of this function of `exact`, or NaN if the function refuses the model."""
    try:
        return np.asarray(function(chain, *arguments))
    except ValueError:
        return np.full(np.broadcast(*arguments).shape, math.nan)


def kurtoses(chain: Chain, n: Any) -> Floats:
    """The kurtoses, or NaN. Whole copies stand in for partial ones, whose tails are lighter."""
    return 3 + if_known(exact.excess_kurtosis, replace(chain, jump=Partial(1)), n)


def density(chain: Chain, n: int, x: Floats) -> Floats:
    if len(_cusps(chain)) > _MOST_SITES:
        return np.full(x.shape, math.nan)
    return if_known(exact.density, chain, n, x)


def bin_averages(chain: Chain, n: int, edges: Floats) -> Floats:
    """The density averaged over each bin, by Gauss's rule on pieces that shrink towards its cusps.

    A bin in which the density diverges gets NaN.
    """
    width, cusps = edges[1] - edges[0], _cusps(chain)
    offsets = width * 3.0 ** -np.arange(12)
    near = (cusps[:, None] + np.concatenate([-offsets, [0], offsets])).ravel()
    breaks = np.unique(np.clip(np.append(edges, near), edges[0], edges[-1]))
    starts, halves = breaks[:-1], np.diff(breaks) / 2
    values = density(chain, n, starts[:, None] + halves[:, None] * (1 + _NODES))
    masses = halves * (values @ _WEIGHTS)
    for cusp in cusps[np.isinf(density(chain, n, cusps))]:
        masses[(starts == cusp) | (breaks[1:] == cusp)] = math.nan
    return np.add.reduceat(masses, np.searchsorted(breaks, edges[:-1])) / width


def _cusps(chain: Chain) -> Floats:
    """The positions that the source singles out."""
    names = ("position", "positions", "mean", "low", "high")
    return np.hstack([getattr(chain.source, name, []) for name in names]).astype(float)


def mean_passages() -> dict[str, float]:
    """The published formulas, for D = r = L = 1.

    With a drift v it is exp((sqrt(v^2 + 4) - v) / 2) - 1 (Ray, Mondal and Reuveni, 2019). With any
    clock it is <min(T, tau)> / P(T < tau), where tau is an interval of the clock, and T is the
    passage time without resets (Pal and Reuveni, 2017).
    """

    def restarted(clock_survival: Callable[[float], float], longest: float) -> float:
        def survival(t: float) -> float:
            return math.erf(0.5 / math.sqrt(t))

        def passage_density(t: float) -> float:
            return math.exp(-0.25 / t) / math.sqrt(4 * math.pi * t**3)

        attempt = quad(lambda t: survival(t) * clock_survival(t), 0, longest)[0]
        return attempt / quad(lambda t: passage_density(t) * clock_survival(t), 0, longest)[0]

    return {
        "drift": math.expm1((math.hypot(DRIFT, 2) - DRIFT) / 2),
        "gamma": restarted(lambda t: gammaincc(SHAPE, SHAPE * t), math.inf),
        "periodic": restarted(lambda t: 1, 1),
        "best_period": restarted(lambda t: 1, BEST_PERIOD),
    }


def of_other_resets() -> dict[str, float]:
    """The known results for other resets, for D = r = 1.

    In the gas of Biroli, Larralde, Majumdar and Schehr (2023), all particles have one exponential
    age T. Given that, they are independent Gaussians of the variance 2 T, and <sqrt(2 T)> is
    sqrt(pi / 2).
    """
    largest_gaussian = quad(lambda z: 1 - ndtr(z) ** GAS - ndtr(-z) ** GAS, 0, math.inf)[0]
    return {
        "partial_variance": 2 / (1 - (1 - FRACTION) ** 2),
        "share_at_rest": REST / (1 + REST),
        "gas_squares": 8.0,
        "gas_maximum": math.sqrt(math.pi / 2) * largest_gaussian,
    }
