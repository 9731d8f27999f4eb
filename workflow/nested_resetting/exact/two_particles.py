"""Covariances and correlations, for either kind of model. All are taken about the mean."""

import math

import numpy as np
from scipy.linalg import expm

from nested_resetting.exact import chain_pair, network_pair
from nested_resetting.exact.one_particle import variance
from nested_resetting.model import Chain, Model, Network, Node, checked
from nested_resetting.model.chain import MAX_LENGTH
from nested_resetting.validation import Floats, InputError, Integers, finite, whole

MAX_MATRIX = 20_000


def covariance(model: Model, n: Node, m: Node, *, lag: float = 0.0) -> float:
    """Cov(x_n(t + lag), x_m(t)) in the steady state; Eq. (14) for a chain with no lag."""
    i, k = checked(model).index(n), model.index(m)
    if finite("lag", lag) < 0:
        i, k, lag = k, i, -lag
    if isinstance(model, Chain):
        return chain_pair.lagged_covariance(model, i + 1, k + 1, lag)
    if lag:
        return float(network_pair.lagged_covariances(model, i, lag)[k])
    return float(network_pair.covariance_matrix(model)[i, k])


def correlation(model: Model, n: Node, m: Node, *, lag: float = 0.0) -> float:
    """The covariance over the product of the standard deviations, Eq. (17)."""
    return covariance(model, n, m, lag=lag) / math.sqrt(variance(model, n) * variance(model, m))


def log_correlation(model: Model, n: Node, m: Node) -> float:
    """ln of Eq. (17). On a chain it stays finite where the correlation itself underflows.

    On a network it is -inf for nodes that are uncorrelated, or too weakly so for a double.
    """
    if isinstance(model, Chain):
        log_covariance = chain_pair.log_covariance(model, model.index(n) + 1, model.index(m) + 1)
        return log_covariance - math.log(variance(model, n) * variance(model, m)) / 2
    value = correlation(model, n, m)
    return math.log(value) if value > 0 else -math.inf


def covariance_matrix(model: Model) -> Floats:
    """The covariances of all pairs, in the order of `model.nodes`."""
    if isinstance(model := checked(model), Network):
        return network_pair.covariance_matrix(model).copy()
    whole("the length of a chain whose whole matrix is wanted", model.length, 1, MAX_MATRIX)
    return chain_pair.covariance_matrix(model)


def correlation_matrix(model: Model) -> Floats:
    """The correlations of all pairs, in the order of `model.nodes`."""
    matrix = covariance_matrix(model)
    return matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))


def covariances_at(model: Model, j: int) -> Floats:
    """The covariance of each node with the one j places later in `model.nodes`."""
    if isinstance(model, Chain):
        return chain_pair.covariances_at(model, j)
    return network_pair.covariance_matrix(model).diagonal(j)


def correlations_at(model: Model, j: int) -> Floats:
    variances = covariances_at(model, 0)
    return covariances_at(model, j) / np.sqrt(variances[: len(variances) - j] * variances[j:])


def lagged_correlations(model: Model, indices: Integers, lag: float) -> Floats:
    """[later, earlier] among the nodes at `indices`, from exp(A lag) c."""
    rates = model.wiring.dense()[0] - np.diag(model.wiring.total_rates)
    matrix = covariance_matrix(model)
    stds = np.sqrt(matrix.diagonal()[indices])
    return np.asarray(expm(rates * lag)[indices] @ matrix[:, indices] / np.outer(stds, stds))


def meeting_probability(n: int, j: int, m: int) -> float:
    """The chance that the lineages of particles n and n + j of a chain first meet at m, Eq. (16).

    Defined only for a chain. m = 0 stands for lineages that reach the source apart.
    """
    if isinstance(n, Network):
        raise InputError("meeting_probability is defined only for a chain, got a Network")
    n, j = whole("n", n, 1, MAX_LENGTH), whole("j", j, 1, MAX_LENGTH)
    m = whole("m", m, 0, n)
    chances = np.exp(chain_pair.log_meeting_probabilities(n, j))
    return float(chances[n - m] if m else 1 - chances.sum())
