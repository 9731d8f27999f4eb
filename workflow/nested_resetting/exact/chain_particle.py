"""One particle of the chain in the steady state."""

import math

import numpy as np
from scipy.special import gammaln, xlogy

from nested_resetting.exact.spread import Spread
from nested_resetting.model import Chain
from nested_resetting.validation import Floats


def step_variance(chain: Chain) -> float:
    """The variance 2D/r that each link adds, Eq. (9)."""
    return 2 * chain.diffusion / chain.reset_rate


def spread(chain: Chain, n: int) -> Spread:
    """Eq. (6) for a point source, as a sum of positive terms that cannot overflow.

    With a = sqrt(r/D) and z = a|x|, the Bessel function of half-integer order turns Eq. (6) into
    (a/2) sum_m w_m exp(-z) z^m / m!, with weights w_m = binom(2n-2-m, n-1) / 2^(2n-2-m).
    """
    a = 1 / chain.decay_length
    # The weights fall as exp(-m^2 / 4n): those left out would underflow.
    m = np.arange(min(n, 1000 + int(60 * math.sqrt(n))))
    weights = np.cumprod(np.append(1.0, 2 * (n - 1 - m[:-1]) / (2 * n - 2 - m[:-1])))
    weights /= weights.sum()
    remaining = np.cumsum(weights[::-1])[::-1]
    return Spread(
        density=lambda y: a / 2 * (poisson(m, a * y[:, None]) @ weights),
        tail=lambda y: poisson(m, a * y[:, None]) @ remaining / 2,
        finest_scale=1 / a,
    )


def even_moments(chain: Chain, n: int, count: int) -> list[float]:
    """Moments 0, 2, ..., 2 count for a point source: binom(n+q-1, q) (2q)! (D/r)^q, Eq. (8)."""
    moments = [1.0]
    for q in range(1, count + 1):
        moments.append(moments[-1] * (n + q - 1) * (2 * q - 1) * step_variance(chain))
    return moments


def poisson(count: np.ndarray | int, mean: Floats | float) -> Floats:
    """The probability of `count` events where `mean` are expected."""
    return np.asarray(np.exp(xlogy(count, mean) - mean - gammaln(np.add(count, 1))))
