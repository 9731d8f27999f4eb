"""Textbook methods to compare with.

The simulations have D = r = 1 and a point source, and use NumPy's random number generator.
"""

import math

import numpy as np
from numba import njit
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, bicgstab, spsolve

from nested_resetting import Network
from nested_resetting.validation import Floats


@njit(fastmath=True)  # type: ignore[untyped-decorator]
def numba_euler(rng: np.random.Generator, length: int, duration: int, steps: int) -> Floats:
    """Samples of a chain, one per unit of time, from an Euler scheme with dt = 1 / `steps`.

    In each time step, a particle either resets or diffuses.
    """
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
    """The Euler scheme in NumPy, vectorised over the particles of `copies` chains."""
    x, samples = np.zeros((length + 1, copies)), np.empty((duration, length, copies))
    chance, kick, shape = 1 / steps, math.sqrt(2 / steps), (length, copies)
    for sample in range(duration):
        for _ in range(steps):
            moved = x[1:] + rng.normal(0, kick, shape)
            x[1:] = np.where(rng.random(shape) < chance, x[:-1], moved)
        samples[sample] = x[1:]
    return samples


@njit(fastmath=True)  # type: ignore[untyped-decorator]
def euler_passages(
    rng: np.random.Generator, length: int, target: float, trials: int, steps: int
) -> Floats:
    """First-passage times from the Euler scheme.

    The particles beyond the last one that has yet to arrive are no longer simulated.
    """
    times, chance, kick = np.zeros((trials, length + 1)), 1 / steps, math.sqrt(2 / steps)
    for found in times:
        x, step, last = np.zeros(length + 1), 0, length
        while last:
            step += 1
            for n in range(last, 0, -1):
                if rng.random() < chance:
                    x[n] = x[n - 1]
                else:
                    x[n] += kick * rng.standard_normal()
                if x[n] >= target and not found[n]:
                    found[n] = step / steps
            while last and found[last]:
                last -= 1
    return times[:, 1:]


def plain_bicgstab(network: Network) -> Floats:
    """The covariance matrix from SciPy's BiCGSTAB, with no bound on the error.

    The pair equations are divided by R_i + R_k, and the initial guess is min(c_ii, c_kk).
    """
    rates, totals = csr_array(network.wiring.dense()[0]), network.wiring.total_rates
    variances = spsolve((diags_array(totals) - rates).tocsc(), 2 * network.wiring.diffusion)
    size, sums = len(totals), np.add.outer(totals, totals)

    def residual(flat: Floats) -> Floats:
        flow = rates @ flat.reshape(size, size)
        mean = (flow + flow.T) / sums
        np.fill_diagonal(mean, 0)
        return flat - mean.ravel()

    system = LinearOperator((size**2, size**2), residual, dtype=float)
    start = np.minimum.outer(variances, variances).ravel()
    return bicgstab(system, np.diag(variances).ravel(), start, rtol=1e-12)[0].reshape(size, size)
