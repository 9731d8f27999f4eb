"""Models with other resets whose results are known, which check the jumps and the shared clock.

Lengths are in units of sqrt(D/r), and the source is a point at 0.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nested_resetting import Chain, Network, Partial, Shared
from nested_resetting.simulation import sample

Floats = NDArray[np.float64]

FRACTION, REST, GAS = 0.5, 0.7, 8  # the rest is in units of 1/r, and the gas has so many particles
_BATCHES, _LATE = 32, 20


@dataclass(frozen=True)
class _Resting:
    """A particle that rests at the source after a reset. Its state is x and the rest to come."""

    diffusion: float
    rest: float

    def start(self, x: Floats, rng: np.random.Generator) -> Floats:
        return np.column_stack([x, np.full(len(x), self.rest)])

    def step(self, state: Floats, dt: Floats, rng: np.random.Generator) -> Floats:
        x, rest = state.T
        moved = rng.normal(x, np.sqrt(2 * self.diffusion * np.maximum(dt - rest, 0)))
        return np.column_stack([moved, np.maximum(rest - dt, 0)])

    def land(self, own: Floats, other: Floats, rng: np.random.Generator) -> Floats:
        return np.where(own[:, 1:] > 0, own, other)


def simulate(particle: Chain, draws: int, seed: int) -> dict[str, Floats]:
    """Simulate each published case, and return its batch means. `particle` gives only D and r."""
    diffusion, rate, size = (
        particle.diffusion,
        particle.reset_rate,
        _BATCHES * math.ceil(draws / _BATCHES),
    )
    unit, resting = math.sqrt(diffusion / rate), _Resting(diffusion, REST / rate)
    partial = Chain(1, diffusion, rate, jump=Partial(FRACTION))
    restful = Chain(1, reset_rate=rate, motion=resting, jump=resting)
    together = Network([(n, "source", rate) for n in range(GAS)], diffusion, clock=Shared())
    gas = sample(together, size, (seed, 0), cores=1) / unit
    values = {
        "partial_variance": (sample(partial, size, (seed, 1), cores=1) / unit) ** 2,
        "share_at_rest": sample(restful, size, (seed, 2), time=_LATE / rate, cores=1)[..., 0] == 0,
        "gas_squares": (gas[:, : GAS // 2] * gas[:, GAS // 2 :]) ** 2,
        "gas_maximum": gas.max(axis=1),
    }
    return {name: each.reshape(_BATCHES, -1).mean(axis=1) for name, each in values.items()}
