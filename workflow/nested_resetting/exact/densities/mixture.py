"""The displacement of every node as a sum of Gaussians, for integrals over its density.

A lineage gathers a random variance V, so the characteristic function of the displacement is <exp(-s
V)>, with s = q^2 / 2. This function is fitted by a weighted sum of exp(-s V_k), with the variances
V_k evenly spaced in ln V. The fit converges exponentially, because exp(-s V) is smooth in ln V. Its
error is about 1e-10 of the total probability, which is ample for histogram bins and entropies but
not for far tails. The weights may be negative.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from nested_resetting.errors import InputError
from nested_resetting.exact.chains import chain_particle
from nested_resetting.exact.densities.displacement import Displacement, gaussian
from nested_resetting.exact.networks import network_node
from nested_resetting.model import Chain, Network
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats, Integers

_SPACING = 0.17  # the step in ln V between neighbouring Gaussians
# The factors by which the V_k extend below and above the variances of the nodes.
_BELOW, _ABOVE = 1e-11, 1e3
_MISFIT = 1e-9


@dataclass(frozen=True, eq=False)
class Mixture:
    stds: Floats
    weights: Floats  # [Gaussian, node]
    finest_scale: float

    @staticmethod
    @lru_cache(maxsize=2)
    def of(network: Network) -> "Mixture":
        network_node.require_dense(network, "an integral over densities")
        wiring = network.wiring
        least = (2 * wiring.diffusion / wiring.total_rates).min()
        variances, s = _grids(least, network_node.displacement_variances(network).max())
        report, transforms = Reporter("the nodes' densities", _seconds(network)), []
        for number, each in enumerate(s, 1):
            report(f"transform {number} of {len(s)}")
            transforms.append(_transform(network, each))
        return _fitted(variances, s, np.array(transforms), least)

    @staticmethod
    def of_nodes(model: Chain | Network, indices: Integers) -> "Mixture":
        if isinstance(model, Network):
            whole = Mixture.of(model)
            return Mixture(whole.stds, whole.weights[:, indices], whole.finest_scale)
        least, n = chain_particle.diffused_variance(model), indices + 1
        variances, s = _grids(least, n.max() * chain_particle.step_variance(model))
        logs = np.log1p(s * least) + s * model.copy_noise**2
        return _fitted(variances, s, np.exp(-np.outer(logs, n)), least)

    @staticmethod
    def of_survival(network: Network, nodes: Integers) -> "Mixture":
        """The mixture of Gaussians whose variance v has the density P(V > v) / <V>.

        Here V is the variance that a lineage gathers without the noise of its copy of the source.
        An average over this mixture keeps its digits even where V is far smaller than that noise.
        """
        network_node.require_dense(network, "an integral over densities")
        wiring = network.wiring
        least = (2 * wiring.diffusion / wiring.total_rates).min()
        every_mean = before_last_copy(network)
        (variances, s), means = _grids(least, every_mean.max()), every_mean[nodes]
        report, transforms = Reporter("the nodes' densities", _seconds(network)), [means]
        for number, each in enumerate(s[1:], 1):
            report(f"transform {number} of {len(s)}")
            transforms.append(_complement(network, each)[nodes] / each)
        return _fitted(variances, s, np.array(transforms) / means, least)

    def displacement(self, column: int) -> Displacement:
        weights = self.weights[:, column]
        return Displacement(
            density=lambda y: gaussian(y[:, None], self.stds) @ weights,
            tail=lambda y: ndtr(-y[:, None] / self.stds) @ weights,
            finest_scale=self.finest_scale,
        )


def before_last_copy(network: Network) -> Floats:
    """The mean variance that each lineage gathers, without the noise of its copy of the source."""
    wiring = network.wiring
    copies = wiring.inflow(np.ones(wiring.size), at_source=0)
    return network.gathered(2 * wiring.diffusion + network.copy_noise**2 * copies)


def _complement(network: Network, s: float) -> Floats:
    """1 - <exp(-s V)> for the V of `before_last_copy`, from equations that have no subtraction."""
    wiring, exponent = network.wiring, s * network.copy_noise**2
    diffusing, copies = 2 * s * wiring.diffusion, wiring.inflow(np.ones(wiring.size), at_source=0)
    if exponent > 60:
        return (diffusing + copies) / (diffusing + wiring.total_rates)
    gain, loss = (
        diffusing * np.exp(exponent) + rates * np.expm1(exponent)
        for rates in (copies, wiring.total_rates)
    )
    return network.gathered(gain, loss)


def _seconds(network: Network) -> float:
    """The rough time that the transforms at all values of s take together."""
    return 4e-4 * len(network.wiring.rate) + 4e-3 * network.wiring.size


def _grids(least: float, most: float) -> tuple[Floats, Floats]:
    low, high = np.log(_BELOW * least), np.log(_ABOVE * most)
    s = np.exp(np.arange(-high - 8, 5 - low, 0.75 * _SPACING))
    return np.exp(np.arange(low, high, _SPACING)), np.append(0.0, s)


def _fitted(variances: Floats, s: Floats, transforms: Floats, least: float) -> Mixture:
    basis = np.exp(-np.outer(s, variances))
    weights = np.linalg.lstsq(basis, transforms, rcond=1e-13)[0].astype(np.float64)
    if not np.abs(basis @ weights - transforms).max() < _MISFIT:
        raise InputError("the scales of this model differ too widely for an accurate integral")
    return Mixture(np.sqrt(variances), weights, float(np.sqrt(least / 2)))


def _transform(network: Network, s: float) -> Floats:
    """The transform F = <exp(-s V)> of every node, from (2 s D + R) F = exp(-s e^2) (W F + w_0).

    The equation is solved for 1 - F, which is the probability that a random walk with a loss at
    each node ends before it reaches the source. In that form the right-hand side is positive, as
    the sparse solvers require.
    """
    wiring, exponent = network.wiring, s * network.copy_noise**2
    if exponent > 40:
        return np.zeros(wiring.size)
    loss = 2 * s * wiring.diffusion * np.exp(exponent) + wiring.total_rates * np.expm1(exponent)
    return 1 - network.gathered(loss, loss) if s else np.ones(wiring.size)
