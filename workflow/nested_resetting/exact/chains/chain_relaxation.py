"""One particle of the chain, at a time t after all particles started at the source's mean.

The lineage of particle n has an age T with the distribution Erlang(n, r). If T < t, the particle
has diffused for the time T from a source draw. Otherwise it has diffused for the time t from the
starting point.
"""

import math
from fractions import Fraction

import numpy as np
from scipy.special import gammainc, gammaincc, ndtr

from nested_resetting.errors import InputError
from nested_resetting.exact.chains.chain_particle import diffused_variance, step_variance
from nested_resetting.exact.densities.displacement import Displacement, gaussian
from nested_resetting.exact.numerics.poisson import poisson
from nested_resetting.exact.numerics.quadrature import halving, on_panels
from nested_resetting.model import Chain
from nested_resetting.validation import Floats, Integers


def variances(chain: Chain, n: Integers, time: Floats) -> Floats:
    """The variance of x_n(t), which is (2D + r e^2) <min(T, t)> + s^2 P(T < t).

    Here s^2 is the variance of the source, and e is the copy noise. The lineage makes r <min(T, t)>
    copies on average.
    """
    rt = chain.reset_rate * time
    diffused = step_variance(chain) * (rt * gammaincc(n, rt) + n * gammainc(n + 1, rt))
    return np.asarray(diffused + chain.source.variance * gammainc(n, rt))


def density(chain: Chain, n: int, x: Floats, time: float) -> Floats:
    share, std = _not_renewed(chain, n, time)
    start = gaussian(_from_start(chain, x), std)
    return _renewed(chain, n, time).density_about(chain.source, x) + share * start


def tail(chain: Chain, n: int, x: Floats, time: float) -> Floats:
    share, std = _not_renewed(chain, n, time)
    start = ndtr(-_from_start(chain, x) / std)
    return np.asarray(_renewed(chain, n, time).tail_about(chain.source, x) + share * start)


def _from_start(chain: Chain, x: Floats) -> Floats:
    """x minus the source's mean, including the part of the mean that a double rounds away.

    That part matters if the distribution is very narrow.
    """
    rest = float(chain.source.moments(1)[1] - Fraction(chain.source.centre))
    return np.clip(x, -1e100, 1e100) - chain.source.centre - rest


def _not_renewed(chain: Chain, n: int, time: float) -> tuple[float, float]:
    if chain.copy_noise:
        raise InputError("the density at a `time` is not available with copy_noise")
    return float(gammaincc(n, chain.reset_rate * time)), math.sqrt(2 * chain.diffusion * time)


def _renewed(chain: Chain, n: int, time: float) -> Displacement:
    """The part of the distribution with T < t, as a mixture of Gaussians of variance 2 D T.

    The integral over T uses the variable w = sqrt(r T), in which the Erlang peak has the width 1/2.
    """
    end = min(math.sqrt(chain.reset_rate * time), math.sqrt(n) + 40)
    even = np.arange(max(0, math.sqrt(n) - 40), end, 0.5)
    w, weights = on_panels(
        np.unique(np.concatenate([even, halving(end, 1e-11 * end), end - halving(end, 1e-4 * end)]))
    )
    shares = 2 * w * weights * poisson(n - 1, w**2)
    stds = w * math.sqrt(diffused_variance(chain))
    return Displacement(
        density=lambda y: gaussian(y[:, None], stds) @ shares,
        tail=lambda y: ndtr(-y[:, None] / stds) @ shares,
        finest_scale=min(end, 1) * math.sqrt(diffused_variance(chain)) / 2,
    )
