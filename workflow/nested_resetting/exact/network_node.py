"""One node of a network in the steady state. A = W - diag(R) is the matrix of rates."""

from functools import lru_cache

import numpy as np
from scipy.linalg import expm, sqrtm
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from nested_resetting.exact.spread import Curve, Spread
from nested_resetting.model import Network
from nested_resetting.model.elimination import absorbed_totals
from nested_resetting.validation import Floats

_TAYLOR_TERMS = 20  # enough for a step of norm 1


@lru_cache(maxsize=64)
def even_moments(network: Network, q: int) -> Floats:
    """Moment 2q of every node for a point source: -A m_2q = 2q (2q-1) D m_(2q-2)."""
    if q == 0:
        return np.ones(len(network.nodes))
    gain = 2 * q * (2 * q - 1) * network.wiring.diffusion * even_moments(network, q - 1)
    return absorbed_totals(*network.wiring.dense(), gain)


def variances(network: Network) -> Floats:
    return even_moments(network, 1) + network.source.variance


def lineage_rates(network: Network, node: int) -> tuple[np.ndarray, Floats]:
    """The nodes that this one's value can have passed through, itself first, and A among them."""
    rates, _ = network.wiring.dense()
    nodes = breadth_first_order(csr_array(rates), node, return_predecessors=False)
    if network.upstream_first:
        # In this order A is triangular, and its matrix functions keep their digits.
        nodes = np.array(network.upstream_first[::-1])[np.isin(network.upstream_first[::-1], nodes)]
    return nodes, rates[np.ix_(nodes, nodes)] - np.diag(network.wiring.total_rates[nodes])


def spread(network: Network, node: int) -> Spread:
    """The steady state solves D P'' + A P = 0 away from 0, so it decays as a matrix exponential.

    With M the square root of -A/D, the tail is exp(-M y) 1 / 2 and the density exp(-M y) M 1 / 2.
    """
    nodes, rates = lineage_rates(network, node)
    diffusion = network.wiring.diffusion[nodes]
    decay = np.real(sqrtm(-rates / diffusion[:, None]))
    # M 1 would cancel; M^-1 (M^2 1), with M^2 1 = w_0 / D, does not.
    slopes = np.linalg.solve(decay, network.wiring.dense()[1][nodes] / diffusion)
    return Spread(
        density=_first_row_of_exponential(decay, slopes / 2),
        tail=_first_row_of_exponential(decay, np.full(len(nodes), 0.5)),
        finest_scale=1 / decay.diagonal().max(),
    )


def _first_row_of_exponential(decay: Floats, vector: Floats) -> Curve:
    """y -> (exp(-M y) v)_0 for many y, from the binary digits of y and one set of squarings."""
    step = 1 / decay.diagonal().max()
    jumps = np.maximum(np.eye(len(decay)) - step * decay, 0)
    series = [vector]
    for order in range(1, _TAYLOR_TERMS):
        series.append(jumps @ series[-1] / order)
    powers: list[Floats] = []

    def power(digit: int) -> Floats:
        while len(powers) <= digit:
            powers.append(powers[-1] @ powers[-1] if powers else np.maximum(expm(-step * decay), 0))
        return powers[digit]

    def curve(y: Floats) -> Floats:
        steps, rest = np.divmod(y / step, 1)
        values = np.exp(-rest)[:, None] * (np.vander(rest, _TAYLOR_TERMS, True) @ np.array(series))
        digit = 0
        while steps.any() and power(digit).any():
            steps, odd = np.divmod(steps, 2)
            values[odd == 1] = values[odd == 1] @ power(digit).T
            digit += 1
        return np.where(steps > 0, 0.0, values[:, 0])

    return curve
