"""Exact results on the largest position in a chain with a point source at 0."""

import math

import numpy as np

from nested_resetting.exact.chains.chain_particle import displacement
from nested_resetting.exact.numerics.quadrature import on_panels
from nested_resetting.model import Chain
from nested_resetting.validation import Floats


def tails(chain: Chain, x: Floats) -> Floats:
    """The tail probabilities P(x_n > x) of all particles, indexed as [n - 1, x]."""
    return np.array([displacement(chain, n).tail_about(chain.source, x) for n in chain.nodes])


def pair_maximum(chain: Chain) -> float:
    """The mean of the larger of x_1 and x_2, which is <|x_1 - x_2|> / 2."""
    return 23 / 32 * chain.decay_length


def independent_maxima(chain: Chain) -> Floats:
    """The mean of max(x_1, ..., x_n) for each n, if the positions were independent."""
    far = chain.decay_length * (40 + 12 * math.sqrt(chain.length))
    x, weights = on_panels(np.append(0, np.geomspace(chain.decay_length, far, 14)))
    beyond = tails(chain, x)
    return np.asarray((1 - np.cumprod(1 - beyond, axis=0) - np.cumprod(beyond, axis=0)) @ weights)
