"""Two particles of the chain in the steady state."""

import math

import numpy as np
from scipy.special import logsumexp

from nested_resetting.exact.chain_particle import poisson, step_variance
from nested_resetting.model import Chain
from nested_resetting.validation import Floats


def log_meeting_probabilities(n: int, j: int) -> Floats:
    """ln alpha_{n-k} for k = 0, ..., n-1: the closed form that solves the recursion (16).

    By the ballot theorem, alpha_{n-k} = j / (j + 2k) binom(j + 2k, k) / 2^(j + 2k). Summing the
    logarithms of successive ratios keeps the digits that differences of ln Gamma would lose.
    """
    if j == 0:
        return np.append(0.0, np.full(n - 1, -np.inf))
    k = np.arange(n - 1.0)
    steps = np.log1p((j * (j - 3.0) - 6 * k - 4) / (4 * (k + 1) * (j + k + 1)))
    return np.cumsum(np.append(-j * math.log(2), steps), dtype=np.longdouble).astype(np.float64)


def variances(chain: Chain, count: int) -> Floats:
    """Eq. (9) for the first `count` particles, with the source's own variance added."""
    return chain.source.variance + step_variance(chain) * np.arange(1.0, count + 1)


def log_covariance(chain: Chain, n: int, m: int) -> float:
    """Eq. (14): the variance where two lineages meet, averaged over where that is."""
    n, j = min(n, m), abs(m - n)
    return float(logsumexp(log_meeting_probabilities(n, j) + np.log(variances(chain, n)[::-1])))


def covariances_at(chain: Chain, j: int) -> Floats:
    """Eq. (14) at separation j for every n at once; the variances are linear in the site."""
    met = np.cumsum(np.exp(log_meeting_probabilities(chain.length - j, j)))
    return chain.source.variance * met + step_variance(chain) * np.cumsum(met)


def log_correlations_at(chain: Chain, count: int, j: int) -> Floats:
    """ln of Eq. (17) at separation j for the first `count` particles."""
    met = np.logaddexp.accumulate(log_meeting_probabilities(count, j))
    logs = math.log(step_variance(chain)) + np.logaddexp.accumulate(met)
    if chain.source.variance:
        logs = np.logaddexp(logs, math.log(chain.source.variance) + met)
    log_variances = np.log(variances(chain, count + j))
    return np.asarray(logs - (log_variances[:count] + log_variances[j:]) / 2)


def covariance_matrix(chain: Chain) -> Floats:
    matrix = np.empty((chain.length, chain.length))
    for j in range(chain.length):
        diagonal = covariances_at(chain, j)
        np.fill_diagonal(matrix[j:], diagonal)
        np.fill_diagonal(matrix[:, j:], diagonal)
    return matrix


def lagged_covariance(chain: Chain, n: int, m: int, lag: float) -> float:
    """During the lag, the lineage of x_n steps back a Poisson number of places."""
    chances = poisson(np.arange(n), chain.reset_rate * lag)
    return math.fsum(
        chances[k] * math.exp(log_covariance(chain, n - int(k), m)) for k in np.flatnonzero(chances)
    )
