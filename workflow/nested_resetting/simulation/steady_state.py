"""Simulate a model's steady state and measure it."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

from nested_resetting.measurement import work
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.run import Run
from nested_resetting.model import Model
from nested_resetting.progress import announce
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.simulation.shared.long_calls import (
    LONGEST,
    clean_cores,
    require_room,
    too_long,
)
from nested_resetting.simulation.shared.streams import Seed, clean_seed


def simulate(
    model: Model,
    duration: float,
    seed: Seed,
    *,
    max_separation: int | None = None,
    lags: Sequence[float] = (),
    progress: bool = False,
    cores: int | None = None,
) -> Run:
    """Simulate the steady state with no time step, and accumulate its statistics along the way.

    Args:
        model: A `Chain` or a `Network`.
        duration: The simulated time, after a burn-in. Memory does not grow with it.
        seed: A whole number from 0 to 2**63 - 1, or a tuple of them such as `(seed, k)`. The same
            seed gives the same numbers, and different seeds give independent ones.
        max_separation: The largest j for which particles n and n + j are measured together. By
            default, all pairs are measured in a chain of up to 362 particles or a network of up to
            1,024 nodes, and j is limited in larger models.
        lags: Up to 100 time lags at which pairs are measured too. They must all be multiples of
            one common step.
        progress: Whether to show a progress bar.
        cores: How many cores to use at most; by default, all. The numbers do not depend on it.

    Returns:
        A `Run`, whose methods give statistics with error bars.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import simulate
    >>> run = simulate(Chain(3), duration=1e5, seed=1)
    >>> print(f"{run.variance([1, 2, 3]):.2f}")
    [2.03 ± 0.02, 4.00 ± 0.04, 6.04 ± 0.06]
    """
    experiment, seed = Experiment(model, duration, max_separation, lags), clean_seed(seed)
    cores = min(clean_cores(cores), experiment.grid.streams)
    require_room("this run", 0, work.bytes_of(experiment), cores, "lower max_separation")
    if (seconds := work.of_experiment(experiment)) / cores > LONGEST / 2:
        warnings.warn(too_long("this run", seconds, cores), stacklevel=2)
    announce("this run", seconds / cores)
    return carry_out(experiment, seed, cores=cores, progress=progress)
