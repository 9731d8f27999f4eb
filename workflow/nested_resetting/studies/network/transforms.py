"""An independent check of each node's mutual information. It shares no code with `exact`.

The characteristic function of each node's displacement comes from a sparse factorisation at each
wave number. It is matched by a sum of Gaussians, whose entropies are taken by plain quadrature.
"""

import numpy as np
from scipy.linalg import lstsq
from scipy.sparse import diags_array
from scipy.sparse.linalg import splu
from scipy.special import entr

from nested_resetting.judging.independent.ages import blurred
from nested_resetting.judging.independent.panels import halving, near_the_origin, on_panels
from nested_resetting.model import Network, Source
from nested_resetting.model.sources.point import Point
from nested_resetting.validation import Floats

_REFINEMENTS = 6


def information(network: Network) -> Floats:
    wiring, source = network.wiring, near_the_origin(network.source)
    finest = np.sqrt((wiring.diffusion / wiring.total_rates).min())
    gain = 2 * wiring.diffusion + wiring.total_rates * network.copy_noise**2
    widest = np.sqrt(_solved(network, np.zeros(wiring.size), gain).max())
    stds = np.exp(np.arange(np.log(1e-5 * finest), np.log(40 * widest), 0.1))
    waves = np.append(0, np.exp(np.arange(-np.log(2000 * widest), np.log(2e6 / finest), 0.08)))
    transforms = np.array([_characteristic(network, q) for q in waves])
    weights = lstsq(np.exp(-0.5 * np.outer(waves, stds) ** 2), transforms, cond=1e-13)[0]

    def entropy(law: Source) -> Floats:
        side = halving(10 * (stds[-1] + law.reach), finest / 100)
        x, shares = on_panels(np.unique(law.landmarks[:, None] + np.append(side, -side)))
        density = finest * blurred(law, x, stds) @ weights
        return np.asarray(shares @ entr(np.maximum(density, 0)) / finest)

    return entropy(source) - entropy(Point())


def _characteristic(network: Network, q: float) -> Floats:
    """The characteristic functions F, from (D q^2 + R) F = exp(-e^2 q^2 / 2) (W F + w_0)."""
    wiring, blur = network.wiring, (network.copy_noise * q) ** 2 / 2
    if blur > 50:
        return np.zeros(wiring.size)
    loss = wiring.diffusion * q**2 * np.exp(blur) + wiring.total_rates * np.expm1(blur)
    return _solved(network, loss, wiring.source_rates)


def _solved(network: Network, loss: Floats, gain: Floats) -> Floats:
    """Solve (loss + R - W) x = gain. Refinement wins back the digits that stiff rates cost."""
    wiring, x = network.wiring, np.zeros(len(gain))
    system = (diags_array(loss + wiring.total_rates) - wiring.sparse()).tocsc()
    factors = splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    for _ in range(_REFINEMENTS):
        flows = wiring.rate * (x[wiring.copier] - np.append(x, 0)[wiring.copied])
        x = x + factors.solve(gain - loss * x - np.bincount(wiring.copier, flows, len(x)))
    return x
