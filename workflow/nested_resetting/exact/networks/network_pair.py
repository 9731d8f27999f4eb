"""Covariances of a network: (A c + c A^T)_ik = 0 for i != k, with the variances on the diagonal."""

import math
from functools import lru_cache

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.exact.coverage import drift_and_trap
from nested_resetting.exact.networks.network_node import variances
from nested_resetting.exact.networks.walk import by_jumps, chances_after, jumping_pays
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.linalg.pairs import choice
from nested_resetting.linalg.pairs.equations import PairEquations
from nested_resetting.machine import usable_bytes
from nested_resetting.model import Network
from nested_resetting.model.upstream import upstream_of
from nested_resetting.validation import Floats, Integers

MAX_NODES = 10_000
_MATRICES = 14  # the number of N x N matrices that the solvers hold at once
_CHANCES_AT_ONCE = 10_000_000
# The smallest correlation for which the large solvers give an accurate logarithm.
_WEAKEST_ITERATED = 1e-6
# A smaller correlation from those solvers may have no correct digit, and is set to 0.
_NOISE = 1e-11


@lru_cache(maxsize=2)
def covariance_matrix(network: Network) -> Floats:
    """The covariances of all pairs. The result is cached, so callers must not change it."""
    size, room = len(network.nodes), math.isqrt(usable_bytes() // (8 * _MATRICES))
    if size > min(MAX_NODES, room):
        raise InputError(
            f"exact covariances need a matrix of all pairs of the nodes upstream; this machine "
            f"allows {min(MAX_NODES, room):,} such nodes, and there are {size:,}; "
            "simulation.sample(network, size, seed, nodes=[...]) can estimate them"
        )
    covariances = choice.solve(pair_equations(network)).covariances
    if not keeps_all_digits(network):
        stds = np.sqrt(covariances.diagonal())
        covariances[covariances < _NOISE * np.outer(stds, stds)] = 0
    return covariances


def pair_equations(network: Network) -> PairEquations:
    """The equations for the covariances. A trap k turns A into A - k, so it adds to each leak."""
    leak = network.wiring.source_rates + drift_and_trap(network)[1]
    return PairEquations(network.wiring.sparse(), leak, variances(network))


def keeps_all_digits(network: Network) -> bool:
    """Whether even the smallest covariance is computed with a small relative error."""
    return not network.has_cycles or len(network.nodes) <= choice.ALWAYS_ELIMINATED


def needed_part(network: Network, i: Integers, k: Integers) -> tuple[Network, Integers, Integers]:
    """The part of the network that the pairs (i, k) need, and their indices within that part.

    That is the whole network, unless it is too large for a matrix of all pairs. In that case only
    the nodes upstream of i and k are kept.
    """
    if len(network.nodes) <= MAX_NODES or not i.size:
        return network, i, k
    part, kept = upstream_of(network, np.append(i, k))
    return part, np.searchsorted(kept, i), np.searchsorted(kept, k)


def lagged_covariances(
    network: Network, matrix: Floats, later: Integers, earlier: Integers, lags: Floats
) -> Floats:
    """The entries [later, earlier] of exp(A lag) c, where c is the covariance matrix `matrix`.

    The product is computed by columns if fewer columns than rows are needed, and otherwise by rows.
    """
    wiring, values = network.wiring, np.empty(later.shape)
    rates, leak, columns = wiring.sparse(), wiring.source_rates, len(np.unique(earlier))
    by_column = columns < len(np.unique(later)) and jumping_pays(rates, leak, columns, lags.max())
    moved, fixed = (earlier, later) if by_column else (later, earlier)
    walks, walk_of = np.unique(np.column_stack([moved, lags]), axis=0, return_inverse=True)
    walk_of, at_once = walk_of.ravel(), _CHANCES_AT_ONCE // wiring.size
    for part, (places,) in groups(walk_of // at_once):
        starts, times = walks[part * at_once : (part + 1) * at_once].T
        others, other_of = np.unique(fixed[places], return_inverse=True)
        if by_column:
            distinct, column = np.unique(starts.astype(int), return_inverse=True)
            with_all = by_jumps(rates, wiring.total_rates, matrix[:, distinct], column, times)
            found = with_all[:, others]
        else:  # follow the lineage of the later value back in time for the lag
            found = chances_after(rates, leak, starts.astype(int), times) @ matrix[:, others]
        values[places] = found[walk_of[places] % at_once, other_of]
    return values


def log_correlations(network: Network, i: Integers, k: Integers) -> Floats:
    with np.errstate(divide="ignore"):
        logs = np.log(covariance_matrix(network)[i, k])
    log_stds = np.log(variances(network)) / 2
    logs = np.array(logs - log_stds[i] - log_stds[k])
    if not keeps_all_digits(network):
        weak = logs < np.log(_WEAKEST_ITERATED)
        logs[weak] = [_weak_log(network, *pair) for pair in zip(i[weak], k[weak], strict=True)]
    return logs


def _weak_log(network: Network, i: int, k: int) -> float:
    """The logarithm of a very weak correlation, from the subnetwork upstream of the two nodes.

    The solvers for large networks leave few correct digits in small covariances. The subnetwork may
    be small enough, or free of cycles, so that a solver that keeps all digits applies.
    """
    first, second = (upstream_of(network, np.array(node))[1] for node in (i, k))
    if not np.intersect1d(first, second).size:
        return -np.inf
    part, kept = upstream_of(network, np.array([i, k]))
    if part is network:
        raise InputError(
            f"the correlation of {shown(network.nodes[i])} and {shown(network.nodes[k])} is below "
            f"{_WEAKEST_ITERATED:g}, too small for its logarithm in so large a network with cycles"
        )
    return float(log_correlations(part, *np.searchsorted(kept, [[i], [k]]))[0])
