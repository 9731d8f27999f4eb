"""How fast the steady state produces entropy. Not in the paper; docs/outlook.md derives it.

Each edge is a channel of its own, and contributes the mean log-ratio of a jump's rate to that of
its reverse. Free diffusion adds nothing.
"""

import math

import numpy as np
from scipy.special import poch

from nested_resetting.errors import InputError
from nested_resetting.exact.chains import chain_particle
from nested_resetting.exact.coverage import covered
from nested_resetting.exact.densities.entropies import cross_information
from nested_resetting.exact.densities.mixture import Mixture, before_last_copy
from nested_resetting.exact.networks import network_pair
from nested_resetting.model import Chain, Model, Network, Normal, Sites, Uniform

_ACCURACY = 1e-7


def entropy_production(model: Model) -> float:
    """The steady state's rate of entropy production, in k_B for each unit of time.

    It is the rate for an observer who sees which edge each jump used. For one who sees only
    positions it is the same on a chain, and an upper bound on a network.

    Args:
        model: A `Chain` or a `Network`. Without `copy_noise`, a copy cannot be undone and the rate
            is infinite.

    >>> round(entropy_production(Chain(2, copy_noise=0.5)), 9), entropy_production(Chain(2))
    (12.5, inf)
    """
    covered(model, "entropy production")
    if isinstance(model, Chain):
        copies_nodes = model.length > 1
    else:
        copies_nodes = bool((model.wiring.copied < model.wiring.size).any())
    if not model.copy_noise and (copies_nodes or not isinstance(model.source, Normal)):
        return math.inf
    at_source = _at_the_source(model)
    if not copies_nodes:
        return at_source
    return at_source + (_along(model) if isinstance(model, Chain) else _across(model, at_source))


def _at_the_source(model: Model) -> float:
    """w_i0 times the integral of (Q - P_i) ln Q, where Q is the source blurred by the noise.

    P_i is Q blurred by a further variance V. By the diffusion equation in V, the integral is half
    of <V> times a mean of `cross_information`. Nothing then cancels, however small V is.
    """
    source, noise = model.source, model.copy_noise
    if isinstance(model, Chain):
        model = Network([(1, "source", model.reset_rate)], model.diffusion, source, noise)
    (hearing,) = np.nonzero(model.wiring.source_rates)
    halves = model.wiring.source_rates[hearing] * before_last_copy(model)[hearing] / 2
    if not (isinstance(source, Sites | Uniform) and source.variance):
        return float(halves.sum()) / (source.variance + noise**2)
    return float(halves @ cross_information(Mixture.of_survival(model, hearing), source, noise))


def _along(chain: Chain) -> float:
    """The sum of (r/2) (<(x_n - x_(n-1))^2> / e^2 - 1) over n > 1, in closed form."""
    n = chain.length
    central = poch(n + 1, -0.5) / math.sqrt(math.pi)  # binom(2n, n) / 4^n
    steps = 4 / 3 * n * (2 * n + 1) * central - n - 1
    strangers = 2 * n * central - 1  # pairs of neighbours that descend from different draws
    squares = chain_particle.step_variance(chain) * steps + 2 * chain.source.variance * strangers
    return float(chain.reset_rate / 2 * (squares / chain.copy_noise**2 - (n - 1)))


def _across(network: Network, at_source: float) -> float:
    """The same sum over a network's edges, from its covariances."""
    wiring, c = network.wiring, network_pair.covariance_matrix(network)
    inner = wiring.copied < wiring.size
    i, k, rates = wiring.copier[inner], wiring.copied[inner], wiring.rate[inner]
    sizes = (c[i, i] + c[k, k]) / network.copy_noise**2
    total = float(rates @ (sizes - 2 * c[i, k] / network.copy_noise**2 - 1)) / 2
    rounding = 1e-15 if network_pair.keeps_all_digits(network) else 1e-11
    if rounding * (rates @ sizes) > _ACCURACY * (total + at_source):
        raise InputError(
            "neighbours in this network differ too little, next to their variances, for an "
            "accurate entropy production"
        )
    return total
