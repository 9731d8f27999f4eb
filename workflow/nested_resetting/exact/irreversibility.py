"""The entropy production of the steady state. It is not in the paper; docs/outlook.md derives it.

Each edge counts as a separate channel. An edge contributes its rate times the mean logarithm of the
ratio between a jump's rate and the rate of the reverse jump. Free diffusion adds nothing.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import poch

from nested_resetting.errors import InputError
from nested_resetting.exact.chains import chain_particle
from nested_resetting.exact.coverage import covered
from nested_resetting.exact.densities.entropies import cross_information
from nested_resetting.exact.densities.mixture import Mixture, before_last_copy
from nested_resetting.exact.networks import network_pair
from nested_resetting.model import Chain, Model, Network

_WHAT = "entropy production"
_ACCURACY = 1e-7


def entropy_production(model: Model) -> float:
    """The steady state's rate of entropy production, in k_B per unit of time.

    This is the rate for an observer who sees which edge each jump used. An observer who sees only
    positions finds the same rate on a chain, and at most this rate on a network.

    Args:
        model: A `Chain` or a `Network`. Without `copy_noise`, a copy cannot be undone and the rate
            is infinite, unless the source is `Normal` and no particle copies another.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.exact import entropy_production
    >>> round(entropy_production(Chain(2, copy_noise=0.5)), 9), entropy_production(Chain(2))
    (12.5, inf)
    """
    covered(model, _WHAT)
    if isinstance(model, Chain):
        copies_nodes = model.length > 1
    else:
        copies_nodes = bool((model.wiring.copied < model.wiring.size).any())
    if not model.copy_noise and (copies_nodes or not model.source.form_for(_WHAT).std):
        return math.inf
    at_source = _at_the_source(model)
    if not copies_nodes:
        return at_source
    return at_source + (_along(model) if isinstance(model, Chain) else _across(model, at_source))


def _at_the_source(model: Model) -> float:
    """The entropy production of the edges to the source.

    The edge of node i contributes w_i0 times the integral of (Q - P_i) ln Q, where Q is the source
    convolved with the copy noise. The node's density P_i is Q convolved with a Gaussian of a random
    variance V. By the diffusion equation in V, the integral equals <V> / 2 times an average of
    `cross_information`. In that form nothing cancels, however small V is.
    """
    source, noise = model.source, model.copy_noise
    if isinstance(model, Chain):
        model = Network([(1, "source", model.reset_rate)], model.diffusion, source, noise)
    (hearing,) = np.nonzero(model.wiring.source_rates)
    halves = model.wiring.source_rates[hearing] * before_last_copy(model)[hearing] / 2
    if not source.variance or source.form_for(_WHAT).std:
        return float(halves.sum()) / (source.variance + noise**2)
    return float(halves @ cross_information(Mixture.of_survival(model, hearing), source, noise))


def _along(chain: Chain) -> float:
    """The entropy production of the edges between a chain's particles, in closed form.

    It is the sum of (r/2) (<(x_n - x_(n-1))^2> / e^2 - 1) over n > 1, where e is the copy noise.
    """
    n = chain.length
    central = poch(n + 1, -0.5) / math.sqrt(math.pi)  # binom(2n, n) / 4^n
    steps = 4 / 3 * n * (2 * n + 1) * central - n - 1
    # The mean number of neighbouring pairs that descend from different source draws.
    strangers = 2 * n * central - 1
    squares = chain_particle.step_variance(chain) * steps + 2 * chain.source.variance * strangers
    return float(chain.reset_rate / 2 * (squares / chain.copy_noise**2 - (n - 1)))


def _across(network: Network, at_source: float) -> float:
    """The entropy production of the edges between a network's nodes, from the covariances.

    It is the sum of (W_ik / 2) (<(x_i - x_k)^2> / e^2 - 1) over those edges.
    """
    wiring, c = network.wiring, network_pair.covariance_matrix(network)
    inner = wiring.copied < wiring.size
    i, k, rates = wiring.copier[inner], wiring.copied[inner], wiring.rate[inner]
    sizes = (c[i, i] + c[k, k]) / network.copy_noise**2
    total = float(rates @ (sizes - 2 * c[i, k] / network.copy_noise**2 - 1)) / 2
    rounding = 1e-15 if network_pair.keeps_all_digits(network) else 1e-11
    if rounding * (rates @ sizes) > _ACCURACY * (total + at_source):
        raise InputError(
            "neighbours in this network differ too little, compared with their variances, for an "
            "accurate entropy production"
        )
    return total
