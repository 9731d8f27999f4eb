"""Claims about the moments, which are checked by integrating the density numerically."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from nested_resetting import exact
from nested_resetting.judging.evidence import Measure, disagreement
from nested_resetting.judging.independent.integrals import PARTICLES, TOLERANCE, over_density
from nested_resetting.judging.verdict import Claim
from nested_resetting.model import Chain

_HOW = (
    "The density is integrated numerically. The result is compared with the paper's formula for a "
    "point source, and with its generalisation for the configured source."
)


def claims(chains: Sequence[Chain]) -> Iterator[Claim]:
    """The first chain has the paper's point source at the origin."""
    point, cases = chains[0], [(chain, n) for chain in chains for n in PARTICLES]
    printed = [
        (
            _central(point, n, 2 * q),
            math.comb(n + q - 1, q) * math.factorial(2 * q) * point.decay_length ** (2 * q),
        )
        for n in PARTICLES
        for q in (1, 2, 3)
    ]
    general = [_about_origin(*case, order) for case in cases for order in range(1, 7)]
    yield Claim(
        "moments_quadrature",
        "(8)",
        "The moments of x_n up to order 6 have the paper's closed form.",
        _HOW,
        disagreement(printed + general, TOLERANCE),
    )
    variances = [(_central(point, n, 2), 2 * n * point.decay_length**2) for n in PARTICLES]
    variances += [(_central(*case, 2), exact.variance(*case)) for case in cases]
    yield Claim(
        "variance_quadrature",
        "(9)",
        "The variance grows by 2D/r with each particle.",
        _HOW,
        disagreement(variances, TOLERANCE),
    )
    kurtoses = [(_kurtosis(point, n), 3 + 3 / n) for n in PARTICLES]
    kurtoses += [(_kurtosis(*case), 3 + exact.excess_kurtosis(*case)) for case in cases]
    yield Claim(
        "kurtosis_quadrature",
        "(11)",
        "The excess kurtosis is 3/n for a point source.",
        _HOW,
        disagreement(kurtoses, TOLERANCE),
    )
    yield Claim(
        "kurtosis_difference_quadrature",
        "(18)",
        "The kurtoses of x_n and x_(n+j) differ by 3j / (n (n + j)) for a point source.",
        _HOW,
        Measure(float(np.max(np.abs(list(_difference_errors(chains))))), TOLERANCE, "relative"),
    )


def _central(chain: Chain, n: int, order: int) -> float:
    x, weights = over_density(chain, n)
    return float(weights @ x**order)


def _kurtosis(chain: Chain, n: int) -> float:
    return _central(chain, n, 4) / _central(chain, n, 2) ** 2


def _about_origin(chain: Chain, n: int, order: int) -> tuple[float, float]:
    """The integrated and the exact moment, plus 2 <|x|^order>, since an odd moment may vanish."""
    x, weights = over_density(chain, n)
    powers = (x + chain.source.centre) ** order
    size = 2 * float(weights @ np.abs(powers))
    return size + float(weights @ powers), size + exact.moment(chain, n, order)


def _difference_errors(chains: Sequence[Chain]) -> Iterator[float]:
    for n, m in combinations(PARTICLES, 2):
        yield abs(_kurtosis(chains[0], m) - _kurtosis(chains[0], n)) / (3 * (m - n) / (n * m)) - 1
        for chain in chains[1:]:
            expected = exact.excess_kurtosis(chain, m) - exact.excess_kurtosis(chain, n)
            yield (_kurtosis(chain, m) - _kurtosis(chain, n) - expected) / _kurtosis(chain, n)
