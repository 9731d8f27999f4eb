"""Claims about two particles that need no simulation. The formulas run in exact fractions."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np

from nested_resetting import exact
from nested_resetting.judging.evidence import disagreement
from nested_resetting.judging.verdict import Claim
from nested_resetting.model import Chain

LENGTH = 24
TOLERANCE = 1e-12

Variance = Callable[[int], Fraction]
Formula = Callable[[int, int], Fraction]


def claims(chain: Chain) -> Iterator[Claim]:
    chain, pairs = replace(chain, length=LENGTH), list(combinations(range(1, LENGTH + 1), 2))
    step = 2 * Fraction(chain.diffusion) / Fraction(chain.reset_rate)

    def variance(n: int) -> Fraction:
        return Fraction(chain.source.variance) + n * step

    sites = [(n, m - n, k) for n, m in pairs for k in range(n)]
    ratios = [float(recursion(j, k) / closed_form(j, k)) for _, j, k in sites]
    n, j, k = np.transpose(sites)
    by_recursion = [float(recursion(j, k)) for _, j, k in sites]
    yield Claim(
        "meeting_closed_form",
        "(16)",
        "The recursion for the meeting probabilities has the ballot theorem's closed form.",
        f"Both are evaluated in exact fractions, and compared with each other and with the "
        f"library, for all pairs of {LENGTH} particles.",
        disagreement(
            [(ratios, 1.0), (exact.meeting_probability(n, j, n - k), by_recursion)], TOLERANCE
        ),
    )
    formulas = [_by_meetings(recursion, variance), _by_meetings(closed_form, variance)]
    formulas += [_by_moment_equations(variance), _by_last_renewal(variance)]
    library = exact.covariance(chain, *np.transpose(pairs))
    yield Claim(
        "covariance_four_routes",
        "(14)",
        "The covariance from the meeting probabilities equals that from three other derivations.",
        "Eq. (14), its closed form, the moment equations and the last-renewal equation are "
        f"evaluated in exact fractions for all pairs of {LENGTH} particles, against the library.",
        disagreement(
            ((library, [float(formula(*p)) for p in pairs]) for formula in formulas), TOLERANCE
        ),
    )
    printed = {
        (1, 2): variance(1) / 2,
        (2, 3): variance(2) / 2 + variance(1) / 8,
        (1, 3): variance(1) / 4,
    }
    yield Claim(
        "covariance_last_renewal",
        "(14), supplement",
        "The supplement's covariances of the pairs (1,2), (2,3) and (1,3) agree with Eq. (14).",
        "The three printed expressions are compared with each of the four derivations.",
        disagreement(
            ((float(f(*p)), float(c)) for f in formulas for p, c in printed.items()), TOLERANCE
        ),
    )


@cache
def recursion(j: int, k: int) -> Fraction:
    """The meeting probability alpha_(n-k) of Eq. (16), which does not depend on n."""
    earlier = sum(recursion(j, k - back) * _binomial(back, 2 * back) for back in range(1, k + 1))
    return _binomial(k, j + 2 * k) - earlier


@cache
def closed_form(j: int, k: int) -> Fraction:
    return Fraction(j, j + 2 * k) * _binomial(k, j + 2 * k)


def _binomial(successes: int, steps: int) -> Fraction:
    return Fraction(math.comb(steps, successes), 2**steps)


def _by_meetings(alpha: Formula, variance: Variance) -> Formula:
    return lambda n, m: Fraction(sum(alpha(m - n, k) * variance(n - k) for k in range(n)))


def _by_moment_equations(variance: Variance) -> Formula:
    @cache
    def c(n: int, m: int) -> Fraction:
        if n == 0:
            return Fraction(0)
        return variance(n) if n == m else (c(n - 1, m) + c(n, m - 1)) / 2

    return c


def _by_last_renewal(variance: Variance) -> Formula:
    @cache
    def c(n: int, m: int) -> Fraction:
        if n == m:
            return variance(n)
        return Fraction(sum(c(n - back, m - 1) / 2 ** (back + 1) for back in range(n)))

    return c
