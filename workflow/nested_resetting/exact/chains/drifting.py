"""A chain with a drift v and a trap k, and the Poisson clock. These results are not in the paper.

The moments M_j of particle n follow from those of its predecessor, blurred by the noise of a copy:

    (r + j k) M_j = j v M_(j-1) + j (j - 1) D M_(j-2) + r <(x_(n-1) + noise)^j>.

Two lineages meet as they do in the paper, but the trap shrinks their covariance by the factor
r / (r + k) for each step that either of them takes before they meet.
"""

import math
from collections.abc import Iterator
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.special import logsumexp

from nested_resetting.errors import InputError
from nested_resetting.exact.chains import chain_pair
from nested_resetting.exact.chains.chain_particle import step_variance
from nested_resetting.exact.coverage import drift_and_trap
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.model import Chain
from nested_resetting.model.sources.normal import Normal
from nested_resetting.model.sources.point import Point
from nested_resetting.validation import Floats, Integers

_TERMS_AT_ONCE = 10**6
_MOST_PRODUCTS = 3e7  # of two decimal numbers, which take about a minute


def variances(chain: Chain, n: Integers) -> Floats:
    """The variances c_n, given the means m_n.

    They solve (r + 2k) c_n = 2D + r e^2 + r c_(n-1) + r (m_n - m_(n-1))^2.
    """
    (drift, trap), rate = drift_and_trap(chain), chain.reset_rate
    kept = -math.log1p(2 * trap / rate)  # the logarithm of r / (r + 2k)
    push = float(Fraction(drift) - Fraction(trap) * chain.source.moments(1)[1]) / rate
    spread = _geometric_sum(-math.log1p(trap / rate * trap / (rate + 2 * trap)), n)
    return (
        chain.source.variance * np.exp(n * kept)
        + step_variance(chain) * _geometric_sum(kept, n)
        + push**2 * np.exp((n + 1) * kept) * spread
    )


def _geometric_sum(log_ratio: float, n: Integers) -> Floats:
    """The sum of the ratio's powers from 1 to n."""
    if not log_ratio:
        return np.asarray(n, np.float64)
    return math.exp(log_ratio) * np.expm1(n * log_ratio) / math.expm1(log_ratio)


def moments(chain: Chain, n: Integers, orders: Integers) -> Floats:
    values, highest = np.empty(n.shape), int(orders.max(initial=0))
    farthest, size = int(n.max(initial=1)), highest + 1
    if size**2 * min(farthest, size * (2 + math.log2(1 + farthest / size))) > _MOST_PRODUCTS:
        raise InputError(
            f"with {chain.kinetics}, the moment of order {highest} of particle {farthest:,} would "
            "take too long; the order may be 100 for any particle, and 170 for the first 1,000"
        )
    # A far-off source and an opposing drift may cancel to within about 1 / sqrt(n) of either.
    with localcontext(_with_digits(60 + highest * (1 + math.log10(farthest) / 2))):
        for raw, places in _raw_moments(chain, n, highest):
            values[places] = raw[orders[places]]
    if np.isinf(values).any():
        order = orders[np.isinf(values)].min()
        raise InputError(f"the moment of order {order} is too large for a double")
    return values


def excess_kurtoses(chain: Chain, n: Integers) -> Floats:
    values = np.empty(n.shape)
    with localcontext(_with_digits(400)):  # the mean may be 1e80 standard deviations
        for (_, m1, m2, m3, m4), places in _raw_moments(chain, n, 4):
            fourth = m4 - 4 * m3 * m1 + 6 * m2 * m1**2 - 3 * m1**4
            values[places] = float(fourth / (m2 - m1**2) ** 2 - 3)
    return values


def _with_digits(digits: float) -> Context:
    return Context(prec=math.ceil(digits), Emax=MAX_EMAX, Emin=MIN_EMIN)


def _raw_moments(chain: Chain, n: Integers, highest: int) -> Iterator[tuple[Any, Any]]:
    """For each distinct particle, its moments up to `highest`, and its places in `n`.

    The recursion is one matrix. Far down the chain, its repeated squares skip many links at once.
    """
    powers, reached = [_link(chain, highest)], 0
    raw = np.array([_decimal(moment) for moment in chain.source.moments(highest)])
    for particle, places in groups(n):
        links, reached = int(particle) - reached, int(particle)
        while links > (highest + 1) << (len(powers) - 1):
            powers.append(powers[-1] @ powers[-1])
        for digit in reversed(range(len(powers))):
            count, links = divmod(links, 1 << digit)
            for _ in range(count):
                raw = powers[digit] @ raw
        yield raw, places


def _link(chain: Chain, highest: int) -> Any:
    """The matrix that takes one particle's moments to those of the next."""
    drift, trap = map(Decimal, drift_and_trap(chain))
    rate, diffusion = Decimal(chain.reset_rate), Decimal(chain.diffusion)
    miss = Normal(0, chain.copy_noise) if chain.copy_noise else Point(0)
    noise = [_decimal(moment) for moment in miss.moments(highest)]
    link = np.full((highest + 1, highest + 1), Decimal(0))
    for j in range(highest + 1):
        link[j, : j + 1] = [rate * math.comb(j, i) * noise[j - i] for i in range(j + 1)]
        link[j] += j * drift * link[j - 1] + j * (j - 1) * diffusion * link[max(j - 2, 0)]
        link[j] /= rate + j * trap
    return link


def _decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def log_covariances(chain: Chain, n: Integers, m: Integers) -> Floats:
    """The variance where two lineages meet, shrunk by the trap, and averaged over that place."""
    first, logs = np.asarray(np.minimum(n, m)), np.empty(np.broadcast(n, m).shape)
    shrunk = -math.log1p(drift_and_trap(chain)[1] / chain.reset_rate)
    own = np.log(variances(chain, np.arange(1, first.max(initial=0) + 1)))
    for j, places in groups(np.asarray(np.abs(m - n))):
        wanted, which = np.unique(first[places], return_inverse=True)
        steps = np.arange(wanted[-1] if j else 1)
        weights = chain_pair.log_meeting_probabilities(len(steps), j) + (j + 2 * steps) * shrunk
        sums = []
        for part in np.array_split(
            wanted, min(len(wanted), 1 + len(wanted) * len(steps) // _TERMS_AT_ONCE)
        ):
            sites = part[:, None] - 1 - steps
            sums.append(logsumexp(np.where(sites < 0, -np.inf, weights + own[sites]), axis=1))
        logs[places] = np.concatenate(sums)[which]
    return logs


def covariance_matrix(chain: Chain) -> Floats:
    """(2r + 2k) c(n, m) = r c(n - 1, m) + r c(n, m - 1), for one sum n + m after the other."""
    size, share = chain.length, 0.5 / (1 + drift_and_trap(chain)[1] / chain.reset_rate)
    matrix = np.diag(variances(chain, np.arange(1, size + 1)))
    for total in range(1, 2 * size - 2):
        i = np.arange(max(0, total - size + 1), (total + 1) // 2)
        k = total - i
        matrix[i, k] = matrix[k, i] = share * (matrix[i - 1, k] * (i > 0) + matrix[i, k - 1])
    return matrix
