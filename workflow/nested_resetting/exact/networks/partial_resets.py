"""The steady covariances of resets that go part of the way.

A variance then depends on the covariances of its node with those that it copies. So the variances
cannot be found first, and all pairs are solved together. `pair_moves` has the equations.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array

from nested_resetting.errors import InputError
from nested_resetting.exact.coverage import drift_and_trap, fraction_of
from nested_resetting.exact.networks.network_node import spreading
from nested_resetting.exact.networks.pair_moves import PairMoves, require_few_pairs
from nested_resetting.linalg.graphs import upstream_first
from nested_resetting.linalg.node_equations import NodeEquations
from nested_resetting.linalg.pairs.sweep import Sweep
from nested_resetting.linalg.rate_matrix import RateMatrix
from nested_resetting.model import Chain, Model, Network
from nested_resetting.model.upstream import upstream_of
from nested_resetting.validation import Floats, Integers

MOST_WITH_CYCLES = 400  # nodes
_WHAT = "exact variances and covariances of partial resets"


def part_for(model: Model, nodes: Integers) -> tuple[Network, Integers]:
    """The network upstream of these nodes, and the indices in the model of its own nodes."""
    if not isinstance(model, Chain):
        return upstream_of(model, nodes) if nodes.size else (model, np.arange(len(model.nodes)))
    length = int(nodes.max(initial=0)) + 1
    require_few_pairs(length, length, _WHAT)
    given = model.diffusion, model.source, model.copy_noise
    part = Network.chain([model.reset_rate] * length, *given, motion=model.motion, jump=model.jump)
    return part, np.arange(length)


@lru_cache(maxsize=2)
def covariance_matrix(network: Network) -> Floats:
    """The covariances of all pairs. The result is cached, so callers must not change it."""
    wiring = network.wiring
    if network.has_cycles:
        require_few_pairs(wiring.size, len(wiring.rate), f"with cycles, {_WHAT}", MOST_WITH_CYCLES)
    require_few_pairs(wiring.size, len(wiring.rate), _WHAT)
    trap, fraction = drift_and_trap(network)[1], fraction_of(network)
    if not network.has_cycles:
        return _in_one_sweep(network, trap, fraction)
    pairs = PairMoves(wiring.sparse(), wiring.source_rates, trap, fraction)
    (rates, leak), gain = pairs.of_covariances(), np.zeros(pairs.count)
    gain[pairs.place.diagonal()] = spreading(network)
    return np.asarray(_with_cycles(rates, leak, gain)[pairs.place])


def _in_one_sweep(network: Network, trap: float, f: float) -> Floats:
    """Solve from upstream. Each variance follows once its node's covariances are known."""
    wiring, gain = network.wiring, spreading(network)
    losses = f * (2 - f) * wiring.total_rates + 2 * trap

    def variance(node: int, of_variances: float, of_covariances: float) -> float:
        return float((gain[node] + f * of_variances + 2 * (1 - f) * of_covariances) / losses[node])

    order = upstream_first(wiring.copier, wiring.copied, wiring.size)
    sweep = Sweep(f * wiring.sparse(), f * wiring.total_rates + trap, order)
    return sweep.solve(np.zeros((wiring.size, wiring.size)), variance)


@dataclass(frozen=True, eq=False)
class _Walk(RateMatrix):
    count: int

    @property
    def size(self) -> int:
        return self.count


def _with_cycles(rates: csr_array, leak: Floats, gain: Floats) -> Floats:
    """Solve by the solvers for single nodes, for which each pair is a node.

    They bound their error only if every gain is positive. So an even gain is added, which raises no
    covariance by more than the smallest variance, and its own solution is then taken off.
    """
    moves, size, leaking = rates.tocoo(), len(leak), np.flatnonzero(leak)
    ends = np.append(moves.row, leaking), np.append(moves.col, np.full(len(leaking), size))
    walk = _Walk(*ends, np.append(moves.data, leak[leaking]), size)
    try:
        equations = NodeEquations(walk)
        lifetimes = equations.solve(np.ones(size)).values
        even = (gain / walk.total_rates)[gain > 0].min() / lifetimes.max()
        return np.maximum(equations.solve(gain + even).values - even * lifetimes, 0)
    except InputError:
        raise InputError(
            f"the {_WHAT} cannot be computed accurately for this network, because its cycles trap "
            "values for too long, or its rates differ too widely; use simulation.sample"
        ) from None
