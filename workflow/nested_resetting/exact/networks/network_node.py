"""The distribution of one node of a network in the steady state.

W holds the rates between nodes, w_0 the rates to the source, and R the total rates. The generator
of a lineage's random walk is A = W - diag(R). The copy noise is e, and the source's variance is
s^2.
"""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.exact.coverage import drift_and_trap, fraction_of
from nested_resetting.exact.densities.displacement import Displacement
from nested_resetting.exact.networks.walk import Walk
from nested_resetting.linalg.elimination import Elimination, Trapped
from nested_resetting.linalg.rate_matrix import MOST_DENSE
from nested_resetting.model import Network
from nested_resetting.model.upstream import upstream_of
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats, Integers

_SMALLEST = 1e-280  # below it, a number may have lost digits to underflow
# Steps of `_square_root`, each of which halves the range of rates; enough for any doubles.
_MOST_HALVINGS = 600


@lru_cache(maxsize=4)
def displacement_variances(network: Network) -> Floats:
    """The variances c of all nodes for a point source, which solve -A c = 2D + R e^2."""
    wiring = network.wiring
    return network.gathered(2 * wiring.diffusion + wiring.total_rates * network.copy_noise**2)


def variances(network: Network) -> Floats:
    if network.kinetics.is_papers:
        return displacement_variances(network) + network.source.variance
    return _drifting_variances(network)


@lru_cache(maxsize=4)
def mean_shifts(network: Network) -> Floats:
    """The shifts u = m - mu of the nodes' means from the start mu, for a drift v and a trap k.

    If a reset covers the fraction f of the way, and node i hears a source whose mean is mu + nu_i,
    the shifts solve (k - f A) u = v - k mu + f w_0 nu.
    """
    (drift, trap), fraction, wiring = drift_and_trap(network), fraction_of(network), network.wiring
    push = float(Fraction(drift) - Fraction(trap) * network.source.exact_centre) / fraction
    shifts = push * network.gathered(np.ones(wiring.size), trap / fraction or None)
    if network.kinetics.has_several_sources:
        require_dense(network, "an exact result for several sources")
        offsets = network.source.laws_at(np.arange(wiring.size))[0]
        shifts += network.gathered(wiring.source_rates * offsets, trap / fraction or None)
    return shifts


@lru_cache(maxsize=4)
def _drifting_variances(network: Network) -> Floats:
    """The variances c of all nodes for whole copies, which solve (2k - A) c = `spreading`."""
    return network.gathered(spreading(network), 2 * drift_and_trap(network)[1] or None)


def spreading(network: Network) -> Floats:
    """The rate 2D + R e^2 + f^2 (w_0 s^2 + g) at which each node gains variance.

    Here g_i is the sum over the edges of node i of the rate times (m_j - m_i)^2, where m_j is the
    mean of the copied node or of the source.
    """
    wiring, shifts = network.wiring, np.append(mean_shifts(network), 0.0)
    offsets, of_sources = network.source.laws_at(np.arange(wiring.size))
    weight = fraction_of(network) ** 2
    copied = np.where(wiring.copied == wiring.size, offsets[wiring.copier], shifts[wiring.copied])
    gaps = np.abs(copied - shifts[wiring.copier])
    gain = 2 * wiring.diffusion + wiring.total_rates * network.copy_noise**2
    gain += weight * wiring.source_rates * of_sources
    gain += weight * np.bincount(wiring.copier, wiring.rate * gaps**2, wiring.size)
    rounding = 4e-16 * np.abs(shifts[wiring.copier])
    doubt = np.bincount(wiring.copier, wiring.rate * rounding * (2 * gaps + rounding), wiring.size)
    if np.any(weight * doubt > 1e-9 * gain):
        raise InputError(
            "the means of neighbouring nodes differ too little, compared with their distance from "
            "the source, for accurate variances; use simulation.sample"
        )
    return gain


def displacement_kurtoses(network: Network, nodes: Integers) -> Floats:
    """The excess kurtosis of these nodes, for a point source."""
    _, second, fourth = _series(network, 2)[:, nodes]
    with np.errstate(divide="ignore", invalid="ignore"):
        kurtoses = np.asarray(6 * (fourth / second) / second - 3)
    for place in map(tuple, np.argwhere(np.asarray(fourth) < _SMALLEST)):
        moments = even_moments(network, int(nodes[place]), 2)
        kurtoses[place] = moments[2] / moments[1] ** 2 - 3
    return kurtoses


def require_dense(network: Network, what: str) -> None:
    if len(network.nodes) > MOST_DENSE:
        raise InputError(
            f"{what} can be computed for at most {MOST_DENSE:,} nodes, and this one involves "
            f"{len(network.nodes):,}; simulation.sample(..., nodes=[...]) has no such limit"
        )


def even_moments(network: Network, node: int, count: int) -> list[Fraction]:
    """The moments of one node of the orders 0, 2, ..., 2 count, for a point source."""
    terms = _series(network, count)[:, node]
    # A far wider node sets the unit, and it may not be upstream of this one.
    if terms.min() < _SMALLEST:
        network, kept = upstream_of(network, np.array(node))
        terms = _series(network, count)[:, np.searchsorted(kept, node)]
    if terms.min() < _SMALLEST:
        raise InputError(
            f"the moment of order {2 * count} cannot be computed for this node, because the "
            "nodes that it copies differ too widely in their variances"
        )
    unit = Fraction(displacement_variances(network).max())
    return [Fraction(term) * math.factorial(2 * q) * unit**q for q, term in enumerate(terms)]


@lru_cache(maxsize=4)
def _series(network: Network, count: int) -> Floats:
    """The moments <x^2q> / (2q)! for a point source, indexed as [q, node].

    The unit of x^2 is the largest variance, so that no moment overflows. Up to their signs, these
    are the Taylor coefficients of the characteristic function F(p), which solves (D p^2 + R) F =
    exp(-e^2 p^2 / 2) (W F + w_0).
    """
    wiring, unit = network.wiring, displacement_variances(network).max()
    noise, terms, inflows = network.copy_noise**2 / (2 * unit), [np.ones(wiring.size)], []
    for q in range(1, count + 1):
        gain = wiring.diffusion / unit * terms[-1]
        if noise:
            inflows.append(wiring.inflow(terms[-1], at_source=float(q == 1)))
            gain += sum(noise**k / math.factorial(k) * inflows[-k] for k in range(1, q + 1))
        terms.append(network.gathered(gain))
    return np.array(terms)


def displacement(network: Network, node: int) -> Displacement:
    """The distribution of one node's position, for a point source at 0.

    Away from 0, the vector P of densities solves D P'' + A P = 0, so it decays as a matrix
    exponential. Let M be the square root of -A/D, and let u be a vector of ones. The tail
    probabilities are then exp(-M y) u / 2, and the densities are exp(-M y) M u / 2.
    """
    if network.copy_noise:
        name = shown(network.nodes[node])
        raise InputError(
            f"the density of a network's node ({name}) is not available with copy_noise"
        )
    upstream, kept = upstream_of(network, np.array(node))
    require_dense(upstream, "an exact density")
    (walk, slopes, lengths), start = _decay(upstream), np.searchsorted(kept, node)
    return Displacement(
        density=lambda y: walk.after(np.full(len(y), start), y) @ slopes / 2,
        tail=lambda y: walk.after(np.full(len(y), start), y).sum(axis=1) / 2,
        finest_scale=walk.step,
        beyond=lambda y, k: walk.after(np.full(len(y), start), y) @ lengths[k - 1] / 2,
    )


@lru_cache(maxsize=1)
def _decay(network: Network) -> tuple[Walk, Floats, list[Floats]]:
    """The random walk whose generator is the -M of `displacement`, M u, and [M^-1 u, M^-2 u]."""
    (rates, to_source), diffusion = network.wiring.dense(), network.wiring.diffusion
    unit = 2 * (network.wiring.total_rates / diffusion).max()
    root, leak = _square_root(rates / (unit * diffusion[:, None]), to_source / (unit * diffusion))
    root, leak = math.sqrt(unit) * root, math.sqrt(unit) * leak
    inverse = Elimination(root, leak)
    lengths = inverse.solve(np.ones(len(leak)))
    return Walk(root, leak), leak, [lengths, inverse.solve(lengths)]


def _square_root(rates: Floats, leak: Floats) -> tuple[Floats, Floats]:
    """The square root of the matrix B = diag(leak + W 1) - W <= 1/2, again as rates W and a leak.

    The method is Meini's cyclic reduction. From Z = 2 (1 + B) and V = 1 - B, the steps V <- V Z^-1
    V and Z <- Z - 2V lead to Z = 4 sqrt(B). Z is stored as its off-diagonal rates and the excess of
    its row sums over those of 2V, so the steps need no subtraction.
    """
    coupling = rates + np.diag(1 - leak - rates.sum(axis=1))
    rates, leak = 2 * rates, 4 * leak
    report = Reporter(f"a density that depends on {len(leak):,} nodes", 5e-9 * len(leak) ** 3)
    for step in range(_MOST_HALVINGS):
        report(f"step {step + 1}, of usually 10 to 30")
        inverse = Elimination(rates, leak + 2 * coupling.sum(axis=1))
        leak = leak + 2 * coupling @ inverse.solve(leak)
        coupling = coupling @ inverse.solve(coupling)
        coupling[coupling < 1e-305] = 0
        rates += 2 * coupling
        if np.all(coupling <= 1e-16 * np.minimum(rates, leak[:, None])):
            np.fill_diagonal(rates, 0)
            return rates / 4, leak / 4
    raise Trapped
