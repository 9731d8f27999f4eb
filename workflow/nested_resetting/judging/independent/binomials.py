"""An independent check for two particles of a chain, from tails of the binomial distribution.

By reflection, two walkers from n <= m meet with the probability 2 P(B >= m), where B counts the
heads in n + m - 1 tosses. The mean place of their meeting is 4 <(K - m)^2; K > m>, where K counts
those in n + m tosses.
"""

import math

import numpy as np
from scipy.special import betainc, gammaln

from nested_resetting.model import Chain
from nested_resetting.validation import Floats, Integers


def log_correlations(chain: Chain, n: int, j: Integers) -> Floats:
    m, beyond = (n + j)[:, None].astype(float), np.arange(1.0, min(n, 40 + 9 * math.isqrt(n)) + 1)
    first = gammaln(n + m + 1) - gammaln(m + 1) - gammaln(n + 1) - (n + m) * math.log(2)
    ratios = np.cumprod((n + 1 - beyond) / (m + beyond), axis=1)
    met, place = 2 * (ratios.sum(axis=1) + n / (n + m[:, 0])), 4 * ratios @ beyond**2
    return np.asarray(first[:, 0] + np.log(_normalised(chain, n, m[:, 0], met, place)))


def correlations(chain: Chain, n: Integers, j: Integers) -> Floats:
    """The correlations of many pairs of particles.

    The mean site at which two lineages meet is a sum of the probabilities to meet beyond each site.
    """
    sites, gaps = np.arange(1, n.max() + 1)[:, None], np.arange(j.max() + 1)
    met = 2 * betainc(sites + gaps, sites, 0.5)
    return _normalised(chain, n, n + j, met[n - 1, j], np.cumsum(met, axis=0)[n - 1, j])


def _normalised(
    chain: Chain, n: Integers | int, m: Floats | Integers, met: Floats, place: Floats
) -> Floats:
    ratio = chain.source.variance / (2 * chain.decay_length**2 + chain.copy_noise**2)
    return np.asarray((ratio * met + place) / np.sqrt((ratio + n) * (ratio + m)))
