"""Measure how time and memory grow for long runs, long chains and large exact problems."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import SIMULATING, peak_megabytes
from benchmarks.timing import Row, in_turn, row
from nested_resetting import Chain, exact
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.simulation.compiled.steady_state import carry_out


def measure() -> Iterator[Row]:
    carry_out(Experiment(Chain(2), 1e4), 1)  # this first run compiles the kernels
    with TemporaryDirectory() as scratch:
        yield from _simulations(Path(scratch))
        yield from _pooling(Path(scratch))
    yield from _exact_results()


def _simulations(folder: Path) -> Iterator[Row]:
    sizes = {"short": (32, 5e5), "long": (32, 5e6), "wide": (10_000, 4e4)}
    made = [Experiment(Chain(length), duration) for length, duration in sizes.values()]
    short, long, wide = in_turn(3, *(partial(carry_out, experiment, 1) for experiment in made))
    sizes["wide"] = (10_000, 3.5e5)  # long enough for the full number of batches
    memory = {
        name: peak_megabytes(folder, f"{SIMULATING}; save({name!r}, simulate(Chain({n}), {t}, 1))")
        for name, (n, t) in sizes.items()
    }
    size = {name: (folder / name).stat().st_size for name in sizes}
    yield row("Ten times the duration: time", long / short)
    yield row("Ten times the duration: memory", memory["long"] / memory["short"])
    yield row("Ten times the duration: file size", size["long"] / size["short"])
    per_reset = wide / made[2].resets / (long / made[1].resets)
    yield row("Cost for each particle, 10,000 / 32", per_reset)
    yield row("Memory for 10,000 particles", memory["wide"], "MB")


def _pooling(folder: Path) -> Iterator[Row]:
    code = (
        "from dataclasses import replace; from nested_resetting.storage.simulations import load; "
        "from nested_resetting.measurement.pooling import pool; "
        "pool(replace(load('long'), seeds=(seed,)) for seed in range({}))"
    )
    few, many = (peak_megabytes(folder, code.format(count)) for count in (4, 1000))
    yield row("Memory for pooling, 1,000 files / 4", many / few)


def _exact_results() -> Iterator[Row]:
    far = partial(exact.covariance, Chain(1_001_000), 1_000_000, 1_001_000)
    one, matrix = in_turn(3, far, partial(exact.covariance_matrix, Chain(2000)))
    yield row("One covariance at n = 1,000,000", one, "s")
    yield row("Covariance matrix, chain of 2,000", matrix, "s")
