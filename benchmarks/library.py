"""Compare the speed of samples, first passages and exact curves with textbook methods."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.baselines import euler_passages
from benchmarks.commands import peak_megabytes
from benchmarks.timing import Row, in_turn, row
from nested_resetting import Chain, exact
from nested_resetting.simulation import first_passage, sample, simulate
from tools import peers

_CHAIN, _ROWS, _TREES = Chain(32), 500_000, 3000
_RACERS, _TARGET, _STEPS = Chain(8), 2.0, 1000


def measure() -> Iterator[Row]:
    forward, one, two = in_turn(
        5,
        partial(simulate, _CHAIN, 10 * _ROWS, seed=0, cores=1),
        *(partial(sample, _CHAIN, _ROWS, seed=0, cores=cores) for cores in (1, 2)),
    )[:, 1:]  # the first round compiles
    yield row("A sample of 32 particles", 1e6 * one / _ROWS, "µs")
    yield row("Sample / running forward for 10/r", one / forward)
    yield row("Samples, one core / two cores", one / two)
    peers.msprime()
    ours, peer = in_turn(
        3,
        partial(sample, _CHAIN, _ROWS, seed=0, cores=1),
        lambda: sum(1 for _ in peers.ancestries(_CHAIN, _TREES, seed=1)),
    ) / [[_ROWS], [_TREES]]
    yield row("A tree of msprime / a sample", peer / ours)
    yield row("Memory beside a sample, 1 GB / 10 MB", _spare(4_000_000) / _spare(40_000))
    ours, euler = in_turn(
        4,
        partial(first_passage, _RACERS, _TARGET, 400_000, seed=0, cores=1),
        partial(euler_passages, np.random.default_rng(0), _RACERS.length, _TARGET, 2000, _STEPS),
    )[:, 1:] / [[400_000], [2000]]
    yield row("First passage, Numba Euler / ours", euler / ours)
    lags = np.linspace(0, 10, 1000)
    curve, loop = in_turn(
        3,
        partial(exact.covariance, _CHAIN, 8, 4, lag=lags),
        lambda: [exact.covariance(_CHAIN, 8, 4, lag=lag) for lag in lags],
    )
    yield row("A curve of 1,000 lags, loop / one call", loop / curve)


def _spare(rows: int) -> float:
    code = "from nested_resetting import Chain; from nested_resetting.simulation import sample"
    with TemporaryDirectory() as scratch:
        return (
            peak_megabytes(Path(scratch), f"{code}; sample(Chain(32), {rows}, 1)") - 256e-6 * rows
        )


def passage_bias() -> Iterator[Row]:
    """The error of the mean first-passage time, for our simulator and for an Euler scheme.

    The Euler scheme is biased, because it misses the crossings within a time step.
    """
    pair, rng = Chain(2), np.random.default_rng(0)
    expected = exact.mean_first_passage(pair, [1, 2], _TARGET)
    for name, times in (
        ("Event by event", first_passage(pair, _TARGET, 10_000_000, seed=0)),
        ("Euler, r dt = 0.001", euler_passages(rng, 2, _TARGET, 200_000, _STEPS)),
    ):
        misses = 100 * (times / expected - 1)
        means, errors = misses.mean(axis=0), misses.std(axis=0) / np.sqrt(len(misses))
        yield {"Scheme": name} | {
            f"Error of the mean time, n = {k + 1}": f"{means[k]:+.2f} ± {errors[k]:.2f} %"
            for k in range(2)
        }
