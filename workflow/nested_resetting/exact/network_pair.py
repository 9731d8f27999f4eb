"""Covariances of a network: (A c + c A^T)_ik = 0 for i != k, with the variances on the diagonal."""

from functools import lru_cache

import numpy as np
from scipy.linalg import expm
from scipy.linalg.blas import dtpsv

from nested_resetting.exact.network_cycles import covariance_with_cycles
from nested_resetting.exact.network_node import lineage_rates, variances
from nested_resetting.model import Network
from nested_resetting.validation import Floats


@lru_cache(maxsize=2)
def covariance_matrix(network: Network) -> Floats:
    """The result is cached, so callers must not change it."""
    order = network.upstream_first
    if order is None:
        return covariance_with_cycles(network.wiring, variances(network))
    rates = network.wiring.dense()[0][np.ix_(order, order)]
    matrix = _row_by_row(rates, network.wiring.total_rates[order], variances(network)[order])
    back = np.argsort(order)
    return matrix[np.ix_(back, back)]


def lagged_covariances(network: Network, later: int, lag: float) -> Floats:
    """Cov(x_later(t + lag), x_k(t)) for every k: one row of exp(A lag) c."""
    nodes, rates = lineage_rates(network, later)
    return np.asarray(expm(rates * lag)[0] @ covariance_matrix(network)[nodes])


def _row_by_row(rates: Floats, totals: Floats, diagonal: Floats) -> Floats:
    """Without cycles, row i follows from those above it by a triangular solve that only adds.

    (R_i + R_k) c_ik - sum_l W_kl c_il = sum_l W_il c_lk. In packed storage the triangle of each
    row's problem is a prefix of the whole one, so nothing is copied.
    """
    size = len(totals)
    packed = -rates[np.tril_indices(size)]
    on_diagonal = np.cumsum(np.arange(1, size + 1)) - 1
    matrix = np.diag(diagonal)
    for i in range(1, size):
        parents = np.flatnonzero(rates[i])
        packed[on_diagonal[:i]] = totals[i] + totals[:i]
        row = dtpsv(i, packed, rates[i, parents] @ matrix[parents, :i], trans=1)
        matrix[i, :i] = matrix[:i, i] = row
    return matrix
