"""Published mean first-passage times of one particle, which check `first_passage`.

The target is at the distance L = sqrt(D/r) from a point source, and times are in units of 1/r.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nested_resetting import Brownian, Chain, Gamma, Periodic
from nested_resetting.simulation import first_passage

DRIFT, SHAPE, BEST_PERIOD = 0.5, 3, 0.4585  # the drift is in units of sqrt(D r)
_BATCHES = 32


def simulate(particle: Chain, trials: int, seed: int) -> dict[str, NDArray[np.float64]]:
    """For each case, the mean time in each batch. Only D and r are taken from `particle`."""
    diffusion, rate = particle.diffusion, particle.reset_rate
    cases = {
        "drift": Chain(1, diffusion, rate, motion=Brownian(DRIFT * math.sqrt(diffusion * rate))),
        "gamma": Chain(1, diffusion, rate, clock=Gamma(SHAPE)),
        "periodic": Chain(1, diffusion, rate, clock=Periodic()),
        "best_period": Chain(1, diffusion, rate / BEST_PERIOD, clock=Periodic()),
    }
    target, size = math.sqrt(diffusion / rate), _BATCHES * math.ceil(trials / _BATCHES)
    times = {name: first_passage(each, target, size, seed, cores=1) for name, each in cases.items()}
    return {name: rate * each.reshape(_BATCHES, -1).mean(axis=1) for name, each in times.items()}
