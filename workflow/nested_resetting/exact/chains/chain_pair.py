"""The covariance of two particles of the paper's chain in the steady state."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import betainc

from nested_resetting.exact.chains.chain_particle import step_variance, variances
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.exact.numerics.poisson import likely_counts, poisson
from nested_resetting.model import Chain
from nested_resetting.validation import Floats, Integers


def log_meeting_probabilities(n: int, j: int) -> Floats:
    """ln alpha_{n-k} for k = 0, ..., n-1, from the closed form that solves the recursion (16).

    alpha_m is the probability that the lineages of particles n and n + j first meet at particle m.

    By the ballot theorem, alpha_{n-k} = j / (j + 2k) binom(j + 2k, k) / 2^(j + 2k). Summing the
    logarithms of successive ratios keeps the digits that differences of ln Gamma would lose.
    """
    if j == 0:
        return np.append(0.0, np.full(n - 1, -np.inf))
    k = np.arange(n - 1.0)
    steps = np.log1p((j * (j - 3.0) - 6 * k - 4) / (4 * (k + 1) * (j + k + 1)))
    return np.cumsum(np.append(-j * math.log(2), steps), dtype=np.longdouble).astype(np.float64)


def never_meeting(n: Integers, j: Integers) -> Floats:
    """The probability that the lineages of particles n and n + j reach the source without meeting.

    It equals 1 - sum_m alpha_m, and is computed from an incomplete beta function instead.
    """
    return np.asarray(1 - 2 * betainc(n + j, n, 0.5))


def log_covariances(chain: Chain, n: Integers, m: Integers) -> Floats:
    """The logarithm of the covariance of x_n and x_m, Eq. (14).

    The covariance is the variance of the particle at which the two lineages meet, averaged over the
    meeting place. The variance is linear in the particle index, so two cumulative sums give the
    covariances of all pairs with the same separation.
    """
    first, logs = np.asarray(np.minimum(n, m)), np.empty(np.broadcast(n, m).shape)
    for j, places in groups(np.asarray(np.abs(m - n))):
        met = np.logaddexp.accumulate(log_meeting_probabilities(first[places].max(), j))
        row = math.log(step_variance(chain)) + np.logaddexp.accumulate(met)
        if chain.source.variance:
            row = np.logaddexp(row, math.log(chain.source.variance) + met)
        logs[places] = row[first[places] - 1]
    return logs


def log_correlations(chain: Chain, n: Integers, m: Integers) -> Floats:
    """The logarithm of the correlation of x_n and x_m, Eq. (17)."""
    logs = log_covariances(chain, n, m) - np.log(variances(chain, n) * variances(chain, m)) / 2
    return np.where(n == m, 0.0, logs)


def covariance_matrix(chain: Chain) -> Floats:
    matrix = np.empty((chain.length, chain.length))
    for j in range(chain.length):
        met = np.cumsum(np.exp(log_meeting_probabilities(chain.length - j, j)))
        diagonal = chain.source.variance * met + step_variance(chain) * np.cumsum(met)
        np.fill_diagonal(matrix[j:], diagonal)
        np.fill_diagonal(matrix[:, j:], diagonal)
    return matrix


def lagged_covariances(
    chain: Chain,
    n: Integers,
    m: Integers,
    lags: Floats,
    covariances: Callable[[Chain, Integers, Integers], Floats],
) -> Floats:
    """Cov(x_n(t + lag), x_m(t)), from the function `covariances`, which gives equal-time values.

    During the lag, the lineage of x_n moves towards the source by a Poisson number of particles,
    with the mean r lag.
    """
    values, means = np.zeros(n.shape), chain.reset_rate * lags
    fewest, most = likely_counts(means)
    for earlier, places in groups(m):
        lowest, highest = max(1, (n - most)[places].min()), (n - fewest)[places].max()
        sites = np.arange(lowest, max(lowest, highest + 1)).astype(np.int64)
        column = covariances(chain, sites, np.array(earlier))
        for part in np.array_split(places[0], 1 + len(places[0]) * len(sites) // 10**6):
            steps = n[part, None] - sites
            values[part] = (poisson(np.abs(steps), means[part, None]) * (steps >= 0)) @ column
    return values
