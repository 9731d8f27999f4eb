"""Covariances and correlations, for a chain or a network. Array arguments broadcast."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError, shown
from nested_resetting.exact.chains import chain_pair, drifting, periodic_pair, shared_pair
from nested_resetting.exact.coverage import LINEAR, Case, covered, drift_and_trap, fraction_of
from nested_resetting.exact.networks import network_node, network_pair, partial_resets
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.exact.one_particle import variance
from nested_resetting.exact.relaxation import moments
from nested_resetting.model import Chain, Model, Network, Nodes
from nested_resetting.model.chain import MAX_LENGTH
from nested_resetting.validation import (
    SMALLEST,
    Floats,
    Integers,
    Values,
    broadcast,
    finite_array,
    float_if_scalar,
    non_negative,
    whole,
    whole_array,
)

MAX_MATRIX = 20_000
# For each kind of chain, the module that provides `log_covariances` and `covariance_matrix`.
_ON_A_CHAIN = {
    Case.PAPER: chain_pair,
    Case.DRIFTING_CHAIN: drifting,
    Case.PERIODIC_CHAIN: periodic_pair,
    Case.SHARED_CHAIN: shared_pair,
}


def covariance(
    model: Model, n: Nodes, m: Nodes, *, lag: ArrayLike = 0.0, time: ArrayLike | None = None
) -> Values:
    """Cov(x_n(t + lag), x_m(t)); Eq. (14) for the steady state of a chain, with no lag.

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        m: The second particle or node, given like `n`. Arrays broadcast.
        lag: The time by which x_n is measured later than x_m. It may be negative, or an array.
        time: The time at which x_m is measured, since all particles started at the source's mean.
            By default, the result is that of the steady state.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import covariance
    >>> covariance(Chain(3), 1, [1, 2, 3])
    array([2. , 1. , 0.5])
    >>> print(f"{covariance(Chain(3), 2, 3, time=2):.4f}")
    1.2909
    """
    if time is not None:
        return float_if_scalar(_relaxing(model, n, m, lag, time))
    _case_of_pairs(model)
    i, k, lags = broadcast(n=model.indices(n), m=model.indices(m), lag=finite_array("lag", lag))
    later, earlier = np.where(lags < 0, k, i), np.where(lags < 0, i, k)
    values, still = np.empty(lags.shape), lags == 0
    if still.any():
        values[still] = _covariances(model, i[still], k[still])
    if not still.all():
        values[~still] = _lagged(model, later[~still], earlier[~still], np.abs(lags[~still]))
    return float_if_scalar(values)


def correlation(
    model: Model, n: Nodes, m: Nodes, *, lag: ArrayLike = 0.0, time: ArrayLike | None = None
) -> Values:
    """The covariance of x_n and x_m over the product of their standard deviations, Eq. (17).

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        m: The second particle or node, given like `n`. Arrays broadcast.
        lag: The time by which x_n is measured later than x_m. It may be negative, or an array.
        time: The time at which x_m is measured, since all particles started at the source's mean.
            By default, the result is that of the steady state.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import correlation
    >>> correlation(Chain(3), 1, [1, 2, 3]).round(4)
    array([1.    , 0.3536, 0.1443])
    """
    covariances = covariance(model, n, m, lag=lag, time=time)
    later = None if time is None else _after_the_start(_after_the_start(time) + np.asarray(lag))
    variances = variance(model, n, time=later), variance(model, m, time=time)
    return float_if_scalar(_normalised(covariances, *variances))


def log_correlation(model: Model, n: Nodes, m: Nodes) -> Values:
    """The natural logarithm of the correlation of x_n and x_m, Eq. (17).

    On a chain, the logarithm stays finite where the correlation itself underflows. On a network, it
    is -inf if the two nodes are uncorrelated, or if their correlation underflows.

    Args:
        model: A `Chain` or a `Network`.
        n: A particle's number, counted from 1, or a node's name; or an array of them.
        m: The second particle or node, given like `n`. Arrays broadcast.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import log_correlation
    >>> print(f"{log_correlation(Chain(5000), 1, 5000):.1f}")
    -3469.3
    """
    case = covered(model, "logarithm of a correlation", Case.DRIFTING_NETWORK, *_ON_A_CHAIN)
    i, k = broadcast(n=model.indices(n), m=model.indices(m))
    if isinstance(model, Chain):
        logs = _ON_A_CHAIN[case].log_covariances(model, i + 1, k + 1)
        logs = logs - np.log(variance(model, i + 1) * variance(model, k + 1)) / 2
        return float_if_scalar(np.where(i == k, 0.0, logs))
    return float_if_scalar(network_pair.log_correlations(*network_pair.needed_part(model, i, k)))


def covariance_matrix(model: Model, *, time: float | None = None) -> Floats:
    """The covariances of all pairs, in the order of `model.nodes`.

    Args:
        model: A `Chain` of up to 20,000 particles, or a `Network` of up to 10,000 nodes.
        time: One time since all particles started at the source's mean, for up to 3,000 nodes. By
            default, the result is that of the steady state.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import covariance_matrix
    >>> print(covariance_matrix(Chain(3)))
    [[2.   1.   0.5 ]
     [1.   4.   2.25]
     [0.5  2.25 6.  ]]
    """
    if time is not None:
        covered(model, "covariance or correlation at a `time`", *LINEAR)
        if np.ndim(time):
            raise InputError(
                f"a matrix is for one time, got {shown(time)}; `covariance` takes many"
            )
        return moments.covariance_matrix(model, non_negative("time", time))
    case = _case_of_pairs(model)
    if case is Case.PARTIAL:
        whole_model = partial_resets.part_for(model, np.arange(len(model.nodes)))[0]
        return partial_resets.covariance_matrix(whole_model).copy()
    if isinstance(model, Network):
        return network_pair.covariance_matrix(model).copy()
    whole("the length of a chain whose whole matrix is wanted", model.length, 1, MAX_MATRIX)
    return _ON_A_CHAIN[case].covariance_matrix(model)


def correlation_matrix(model: Model, *, time: float | None = None) -> Floats:
    """The correlations of all pairs, in the order of `model.nodes`.

    Args:
        model: A `Chain` of up to 20,000 particles, or a `Network` of up to 10,000 nodes.
        time: One time since all particles started at the source's mean, for up to 3,000 nodes. By
            default, the result is that of the steady state.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import correlation_matrix
    >>> print(correlation_matrix(Chain(2)).round(4))
    [[1.     0.3536]
     [0.3536 1.    ]]
    """
    if time is not None:
        _after_the_start(time)
    return correlations_from(covariance_matrix(model, time=time))


def correlations_from(covariances: Floats) -> Floats:
    """The correlation matrix that belongs to a given covariance matrix."""
    stds = np.sqrt(covariances.diagonal())
    matrix = np.outer(stds, stds)
    np.divide(covariances, matrix, out=matrix)
    np.fill_diagonal(matrix, 1)
    return matrix


def lagged_correlations_from(
    network: Network, covariances: Floats, later: Integers, earlier: Integers, lags: Floats
) -> Floats:
    """The correlations at lags >= 0, from the network's equal-time covariance matrix."""
    values, moved, variances = covariances[later, earlier], lags > 0, covariances.diagonal()
    if moved.any():
        values[moved] = _left_by_trap(network, lags[moved]) * network_pair.lagged_covariances(
            network, covariances, later[moved], earlier[moved], lags[moved]
        )
    return _normalised(values, variances[later], variances[earlier])


def meeting_probability(n: ArrayLike, j: ArrayLike, m: ArrayLike) -> Values:
    """The probability that the lineages of particles n and n + j first meet at m, Eq. (16).

    Args:
        n: The number of the chain's particle that is nearer to the source. Arrays broadcast.
        j: The separation of the two particles, at least 1.
        m: The particle at which the lineages meet, from 1 to n. With m = 0, the result is the
            probability that they reach the source without meeting.

    >>> from nested_resetting.exact import meeting_probability
    >>> meeting_probability(2, 1, [0, 1, 2])
    array([0.375, 0.125, 0.5  ])
    """
    if isinstance(n, Network):
        raise InputError("meeting_probability is defined only for a chain, got a Network")
    first, gaps, sites = broadcast(
        n=whole_array("n", n, 1, MAX_LENGTH),
        j=whole_array("j", j, 1, MAX_LENGTH),
        m=whole_array("m", m, 0, MAX_LENGTH),
    )
    for site, start in zip(sites[sites > first], first[sites > first], strict=True):
        whole("m", site, 0, start)
    steps, values = np.asarray(first - sites), np.empty(sites.shape)
    for gap, places in groups(gaps):
        logs = chain_pair.log_meeting_probabilities(steps[places].max() + 1, gap)
        values[places] = np.exp(logs[steps[places]])
    return float_if_scalar(np.where(sites > 0, values, chain_pair.never_meeting(first, gaps)))


def _relaxing(model: Model, n: Nodes, m: Nodes, lag: ArrayLike, time: ArrayLike) -> Floats:
    covered(model, "covariance or correlation at a `time`", *LINEAR)
    lags, times = finite_array("lag", lag), finite_array("time", time, non_negative)
    i, k, lags, times = broadcast(n=model.indices(n), m=model.indices(m), lag=lags, time=times)
    if np.any((first := times + np.minimum(lags, 0)) < -1e-15 * times):
        raise InputError(f"time + lag must not be negative, got {first.min():g}")
    later, earlier = np.where(lags < 0, k, i), np.where(lags < 0, i, k)
    flat = map(np.ravel, (later, earlier, np.maximum(first, 0), np.abs(lags)))
    return moments.covariances(model, *flat).reshape(times.shape)


def _after_the_start(time: ArrayLike) -> Floats:
    if not np.all((times := finite_array("time", time)) >= SMALLEST):
        raise InputError(
            f"a correlation needs times of at least {SMALLEST:g}, since at time 0 the positions "
            "are fixed"
        )
    return times


def _case_of_pairs(model: Model) -> Case:
    return covered(model, "covariance or correlation", *LINEAR, *_ON_A_CHAIN)


def _left_by_trap(model: Model, lags: Floats) -> Floats:
    """The factor exp(-k lag) by which a trap of strength k reduces a lagged covariance."""
    return np.exp(-drift_and_trap(model)[1] * lags)


def _normalised(covariances: Values, first: Values, second: Values) -> Floats:
    """covariances / sqrt(first * second), without the product of variances, which may overflow."""
    return np.asarray(np.minimum(covariances / first * np.sqrt(first / second), 1))


def _covariances(model: Model, i: Integers, k: Integers) -> Floats:
    if model.kinetics.copies_whole and isinstance(model, Chain):
        return _in_a_chain(model, i + 1, k + 1)
    if isinstance(model, Network) and model.kinetics.copies_whole and np.array_equal(i, k):
        return network_node.variances(model)[i]
    _, matrix, i, k = _solved_part(model, i, k)
    return matrix[i, k]


def _solved_part(
    model: Model, i: Integers, k: Integers
) -> tuple[Network, Floats, Integers, Integers]:
    """The network that these pairs need, its covariance matrix, and their indices within it."""
    if isinstance(model, Network) and model.kinetics.copies_whole:
        part, i, k = network_pair.needed_part(model, i, k)
        return part, network_pair.covariance_matrix(part), i, k
    part, kept = partial_resets.part_for(model, np.append(i, k))
    matrix = partial_resets.covariance_matrix(part)
    return part, matrix, np.searchsorted(kept, i), np.searchsorted(kept, k)


def _in_a_chain(chain: Chain, n: Integers, m: Integers) -> Floats:
    logs = _ON_A_CHAIN[_case_of_pairs(chain)].log_covariances(chain, n, m)
    return np.where(n == m, variance(chain, n), np.exp(logs))


def _lagged(model: Model, later: Integers, earlier: Integers, lags: Floats) -> Floats:
    covered(model, "covariance or correlation at a `lag`", *LINEAR)
    left = _left_by_trap(model, lags)
    if isinstance(model, Chain) and model.kinetics.copies_whole:
        return left * chain_pair.lagged_covariances(
            model, later + 1, earlier + 1, lags, _in_a_chain
        )
    part, matrix, later, earlier = _solved_part(model, later, earlier)
    walked = fraction_of(model) * lags  # a mean follows partial resets at that share of their rates
    return left * network_pair.lagged_covariances(part, matrix, later, earlier, walked)
