"""Compare the speed and bias of the simulator, including its statistics, with Euler schemes."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.baselines import numba_euler, numpy_euler
from benchmarks.timing import Row, in_turn, row
from nested_resetting import Chain, exact
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.simulation import simulate
from nested_resetting.validation import Floats

LENGTH, DURATION = 32, 1_000_000
CHAIN = Chain(LENGTH)
_STEPS, _COPIES = 1000, 256


def speed() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    works = (
        (4 * DURATION, partial(simulate, CHAIN, 4 * DURATION, seed=0, cores=1)),
        (10_000, partial(numba_euler, rng, LENGTH, 10_000, _STEPS)),
        (100, partial(numpy_euler, rng, LENGTH, 100, _STEPS, 1)),
        (4 * _COPIES, partial(numpy_euler, rng, LENGTH, 4, _STEPS, _COPIES)),
    )
    times = in_turn(10, *(work for _, work in works))[:, 1:]  # the first round compiles
    ours, compiled, one, many = times / np.array([[duration] for duration, _ in works])
    yield row("Kernel, for each reset", 1e9 * ours / LENGTH, "ns")
    yield row("Numba Euler / kernel", compiled / ours)
    yield row("NumPy Euler, one chain / kernel", one / ours)
    yield row(f"NumPy Euler, {_COPIES} chains at once / kernel", many / ours)


def bias() -> Iterator[Row]:
    """The relative error of the variance, averaged over the chain, for each scheme.

    All schemes get about the same amount of work.
    """
    rng, variances = np.random.default_rng(0), exact.covariance_matrix(CHAIN).diagonal()
    ours = simulate(CHAIN, 10 * DURATION, seed=0)
    squares = ours.sums.powers[..., 1] / ours.grid.batch_size
    yield _bias_row("Event by event", 1.0, squares / variances, "0")
    numba_euler(rng, LENGTH, 1, 1)
    for steps in (10, 30, 100, 1000):
        duration, burn_in = 1_000_000 // steps, round(CHAIN.memory_time)
        euler, kernel = in_turn(
            5,
            partial(numba_euler, rng, LENGTH, duration, steps),
            partial(simulate, CHAIN, DURATION, seed=0, cores=1),
        )
        batches = (numba_euler(rng, LENGTH, burn_in + duration, steps) for _ in range(BATCHES))
        squares = np.array([np.mean(samples[burn_in:] ** 2, axis=0) for samples in batches])
        cost = float(np.median(euler / duration / (kernel / DURATION)))
        # A step with a reset has no diffusion, so each variance is too small by the fraction r dt.
        expected = f"{-100 / steps:.2g} %"
        yield _bias_row(f"Euler, r dt = {1 / steps:.2g}", cost, squares / variances, expected)


def _bias_row(name: str, cost: float, ratios: Floats, expected: str) -> Row:
    by_batch = 100 * (ratios.mean(axis=1) - 1)
    error = by_batch.std(ddof=1) / np.sqrt(len(by_batch))
    return {
        "Scheme": name,
        "Relative cost": f"{cost:.3g}",
        "Error of the variance": f"{by_batch.mean():+.2f} ± {error:.2f} %",
        "Bias in theory": expected,
    }
