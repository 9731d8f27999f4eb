"""What the kernel is compared with. All have D = r = 1, a point source, and NumPy's generator."""

import math

import numpy as np
from numba import njit

from nested_resetting.validation import Floats


@njit(fastmath=True)  # type: ignore[untyped-decorator]
def bare_draws(rng: np.random.Generator, resets: int) -> float:
    """One exponential, one uniform and two normals for each reset, and nothing else."""
    total = 0.0
    for _ in range(resets):
        total += rng.standard_exponential() + rng.random()
        total += rng.standard_normal() + rng.standard_normal()
    return total


@njit(fastmath=True)  # type: ignore[untyped-decorator]
def numba_euler(rng: np.random.Generator, length: int, duration: int, steps: int) -> Floats:
    """In each of `steps` per unit of time, a particle resets or diffuses. Returns the samples."""
    x, samples = np.zeros(length + 1), np.empty((duration, length))
    chance, kick = 1 / steps, math.sqrt(2 / steps)
    for sample in range(duration):
        for _ in range(steps):
            for n in range(length, 0, -1):
                if rng.random() < chance:
                    x[n] = x[n - 1]
                else:
                    x[n] += kick * rng.standard_normal()
        samples[sample] = x[1:]
    return samples


def numpy_euler(
    rng: np.random.Generator, length: int, duration: int, steps: int, copies: int
) -> Floats:
    """The same scheme, with each step vectorised over the particles of `copies` chains."""
    x, samples = np.zeros((length + 1, copies)), np.empty((duration, length, copies))
    chance, kick, shape = 1 / steps, math.sqrt(2 / steps), (length, copies)
    for sample in range(duration):
        for _ in range(steps):
            moved = x[1:] + rng.normal(0, kick, shape)
            x[1:] = np.where(rng.random(shape) < chance, x[:-1], moved)
        samples[sample] = x[1:]
    return samples
