"""The distribution of one particle of the paper's chain in the steady state."""

import math
from fractions import Fraction

import numpy as np
from scipy.special import gammainc, gammaincc

from nested_resetting.exact.densities.displacement import Displacement
from nested_resetting.exact.numerics.poisson import poisson
from nested_resetting.model import Chain
from nested_resetting.model.sources.normal import Normal
from nested_resetting.validation import Floats, Integers


def diffused_variance(chain: Chain) -> float:
    """The variance 2D/r that a particle gathers between two resets, Eq. (9)."""
    return 2 * chain.diffusion / chain.reset_rate


def step_variance(chain: Chain) -> float:
    """The variance 2D/r + e^2 that each link of the chain adds, where e is the copy noise."""
    return diffused_variance(chain) + chain.copy_noise**2


def variances(chain: Chain, n: Integers) -> Floats:
    """The variance of x_n: Eq. (9), plus the variance of the source and of the copy noise."""
    return chain.source.variance + step_variance(chain) * n


def relaxing_variances(chain: Chain, n: Integers, time: Floats) -> Floats:
    """The variance of x_n(t), which is (2D + r e^2) <min(T, t)> + s^2 P(T < t).

    Here T is the Erlang-distributed age of the lineage, and s^2 is the variance of the source.
    Unlike the equations in `relaxation`, this formula takes no longer for a late time or a large n.
    """
    rt = chain.reset_rate * time
    diffused = step_variance(chain) * (rt * gammaincc(n, rt) + n * gammainc(n + 1, rt))
    return np.asarray(diffused + chain.source.variance * gammainc(n, rt))


def displacement(chain: Chain, n: int) -> Displacement:
    """The distribution of x_n for a point source, Eq. (6), in a form that cannot overflow.

    With a = sqrt(r/D) and z = a|x|, the Bessel function of half-integer order turns Eq. (6) into
    (a/2) sum_m w_m exp(-z) z^m / m!, with weights w_m = binom(2n-2-m, n-1) / 2^(2n-2-m).
    """
    a = 1 / chain.decay_length
    # The weights fall as exp(-m^2 / 4n), so the terms that are left out would underflow.
    m = np.arange(min(n, 1000 + int(60 * math.sqrt(n))))
    weights = np.cumprod(np.append(1.0, 2 * (n - 1 - m[:-1]) / (2 * n - 2 - m[:-1])))
    weights /= weights.sum()
    remaining = np.cumsum(weights[::-1])[::-1]

    def beyond(y: Floats, folds: int) -> Floats:
        sums = remaining
        for _ in range(folds):
            sums = np.cumsum(sums[::-1])[::-1] / a
        return poisson(m, a * y[:, None]) @ sums / 2

    return Displacement(
        density=lambda y: a / 2 * (poisson(m, a * y[:, None]) @ weights),
        tail=lambda y: poisson(m, a * y[:, None]) @ remaining / 2,
        finest_scale=1 / a,
        blur=math.sqrt(n) * chain.copy_noise,
        beyond=beyond,
    )


def even_moments(chain: Chain, n: int, count: int) -> list[Fraction]:
    """The moments of x_n of the orders 0, 2, ..., 2 count, for a point source.

    With exact copies, the moment of order 2q is binom(n+q-1, q) (2q)! (D/r)^q, Eq. (8).
    """
    moments, step = [Fraction(1)], 2 * Fraction(chain.diffusion) / Fraction(chain.reset_rate)
    for q in range(1, count + 1):
        moments.append(moments[-1] * (n + q - 1) * (2 * q - 1) * step)
    return with_noise(chain, n, moments)


def with_noise(chain: Chain, n: int, moments: list[Fraction]) -> list[Fraction]:
    """The even moments of a displacement, after adding the Gaussian noise of n copies to it."""
    if not chain.copy_noise:
        return moments
    count = len(moments) - 1
    noise = [n**q * m for q, m in enumerate(Normal(0, chain.copy_noise).moments(2 * count)[::2])]
    return [
        Fraction(sum(math.comb(2 * q, 2 * k) * moments[k] * noise[q - k] for k in range(q + 1)))
        for q in range(count + 1)
    ]
