"""The density of one node in time, for free diffusion with exact copies and equal D.

The node's lineage reaches the source after a random time T, its age. If T < t, the position has
diffused for the time T from a source draw. Otherwise it has diffused for the time t from the start.
So the density is a mixture of Gaussians. The integral over T uses the variable w = sqrt(T), in
which a Gaussian at its centre is smooth.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincc, ndtr

from nested_resetting.errors import InputError, shown
from nested_resetting.exact.densities.displacement import Displacement, gaussian
from nested_resetting.exact.networks.network_node import require_dense
from nested_resetting.exact.numerics.poisson import poisson
from nested_resetting.exact.numerics.quadrature import halving, on_panels
from nested_resetting.exact.relaxation.equations import Part
from nested_resetting.model import Chain, Model, Network, Source
from nested_resetting.model.upstream import upstream_of
from nested_resetting.validation import Floats

_WHAT = "densities at a `time` and accumulation times"


@dataclass(frozen=True)
class Snapshot:
    """One node at one time.

    Attributes:
        renewed: The displacement from a source draw, with the total probability P(T < t).
        waiting: The probability P(T > t).
        std: The standard deviation sqrt(2 D t) of a position that is still waiting.
    """

    source: Source
    renewed: Displacement
    waiting: float
    std: float

    def density(self, x: Floats) -> Floats:
        start = gaussian(from_start(self.source, x), self.std)
        return self.renewed.density_about(self.source, x) + self.waiting * start

    def tail(self, x: Floats) -> Floats:
        start = ndtr(-from_start(self.source, x) / self.std)
        return np.asarray(self.renewed.tail_about(self.source, x) + self.waiting * start)


class _Ages(NamedTuple):
    """The values w = sqrt(T) below the time t, their probabilities, and P(T > t)."""

    w: Floats
    shares: Floats
    waiting: float
    finest: float  # the shortest range of w over which the density of T changes


def snapshot(model: Model, node: int, time: float) -> Snapshot:
    diffusion = common_diffusion(model, node)
    w, shares, waiting, finest = (
        _in_a_chain(model, node, time)
        if isinstance(model, Chain)
        else _in_a_network(model, node, time)
    )
    stds = w * math.sqrt(2 * diffusion)
    renewed = Displacement(
        density=lambda y: gaussian(y[:, None], stds) @ shares,
        tail=lambda y: ndtr(-y[:, None] / stds) @ shares,
        finest_scale=finest * math.sqrt(diffusion / 2),
    )
    return Snapshot(model.source, renewed, waiting, math.sqrt(2 * diffusion * time))


def common_diffusion(model: Model, node: int) -> float:
    """The D of the node and of all nodes upstream. Any model that is no such mixture is refused."""
    if model.copy_noise:
        raise InputError(f"{_WHAT} are not available with copy_noise")
    if isinstance(model, Chain):
        return model.diffusion
    upstream = upstream_of(model, np.array(node))[0]
    require_dense(upstream, "an exact density")
    low, high = upstream.wiring.diffusion.min(), upstream.wiring.diffusion.max()
    if low < high:
        raise InputError(
            f"{_WHAT} need the same D for {shown(model.nodes[node])} and all "
            f"nodes upstream of it, but they have {low:g} to {high:g}; use simulation.sample"
        )
    return float(low)


def from_start(source: Source, x: Floats) -> Floats:
    """x minus the source's mean, including the part of the mean that a double rounds away.

    That part matters if the distribution is very narrow.
    """
    rest = float(source.exact_centre - Fraction(source.centre))
    return np.clip(x, -1e100, 1e100) - source.centre - rest


def _in_a_chain(chain: Chain, node: int, time: float) -> _Ages:
    """T has the distribution Erlang(n, r), whose peak has the width 1/2 in sqrt(r T)."""
    n, rate = node + 1, chain.reset_rate
    end = min(math.sqrt(rate * time), math.sqrt(n) + 40)
    w, weights = _panels(np.arange(max(0, math.sqrt(n) - 40), end, 0.5), end, 1e-11 * end)
    shares, unit = 2 * w * weights * poisson(n - 1, w**2), 1 / math.sqrt(rate)
    return _Ages(unit * w, shares, float(gammaincc(n, rate * time)), unit * min(end, 1))


def _in_a_network(network: Network, node: int, time: float) -> _Ages:
    """T has the density exp(A T) w_0, and P(T > t) = exp(A t) 1.

    A peak of T is no narrower than that of a chain with as many nodes, or with the fastest rate.
    """
    part = Part.within_reach(network, np.array(node), time)
    place, unit = part.places(np.array([node])), 1 / math.sqrt(part.totals.max())
    survival = part.evolution(part.carried(start=1.0))
    end, growth = math.sqrt(survival.settled_by(time)), min(0.1, 2 / math.sqrt(part.size))
    breaks = [0.0]
    while breaks[-1] < end:
        breaks.append(breaks[-1] + max(unit / 2, growth * breaks[-1]))
    w, weights = _panels(np.array(breaks[:-1]), end, 1e-11 * min(end, unit))
    arriving = part.evolution(part.carried(start=part.hearing)).at(w**2, place)[:, 0]
    waiting = float(survival.at(np.array([time]), place)[0, 0])
    return _Ages(w, 2 * w * weights * arriving, waiting, min(end, unit))


def _panels(breaks: Floats, end: float, finest: float) -> tuple[Floats, Floats]:
    """Nodes and weights for these breaks, refined towards 0 and towards the end."""
    at_the_ends = [halving(end, finest), end - halving(end, 1e-4 * end)]
    return on_panels(np.unique(np.concatenate([breaks, *at_the_ends])))
