"""Carry out a steady-state experiment: draw its samples, and add them to the sums of a run."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.grid import Grid, reset_time
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.sums import Sums
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.simulation.compiled.accumulators import add_crossed
from nested_resetting.simulation.compiled.backward import Sampler
from nested_resetting.simulation.compiled.forward import Process
from nested_resetting.simulation.compiled.path import record
from nested_resetting.simulation.compiled.running_sums import RunningSums
from nested_resetting.simulation.shared.long_calls import (
    Advance,
    share_out,
)
from nested_resetting.simulation.shared.routes import routes_of
from nested_resetting.simulation.shared.streams import Purpose, stream
from nested_resetting.validation import Floats
from nested_resetting.version import simulator_versions

_TRAJECTORY_STEPS, _STEPS_PER_RESET, _TRAJECTORY_PARTICLES = 400, 20, 8
_DRAWS_AT_ONCE = 200

# A function that takes a batch's number and a count, and yields that many samples in blocks.
Blocks = Callable[[int, int], Iterator[Floats]]


def carry_out(
    experiment: Experiment,
    seed: int,
    grid: Grid | None = None,
    *,
    cores: int = 1,
    progress: bool = False,
) -> Run:
    """Simulate an experiment with one seed. To repeat a stored run, pass that run's `grid`."""
    grid = grid or experiment.grid
    sums = Sums.zeros(experiment, grid)
    tasks = [
        partial(_stream, experiment, seed, RunningSums(grid, sums), k) for k in range(grid.streams)
    ]
    discarded = 0 if experiment.backward else grid.streams * grid.burn_in
    samples = discarded + grid.batches * grid.batch_size
    path = share_out(tasks, samples, cores, progress)[-1]
    assert path is not None
    return Run(experiment, (int(seed),), grid, sums, path, simulator_versions())


def _stream(
    experiment: Experiment, seed: int, running: RunningSums, number: int, advance: Advance
) -> Trajectory | None:
    """Simulate one independent stream of the run, and fill its batches.

    The last stream then goes on to record a short trajectory, which is returned.
    """
    model, grid = experiment.model, running.grid
    purpose = Purpose.BACKWARD if experiment.backward else Purpose.STEADY_STATE
    key = (len(model.nodes), number) if number else (len(model.nodes),)
    process = Process(model.wiring, model.source, stream(seed, purpose, *key))
    blocks = (_backward if experiment.backward else _forward)(process, running, advance)
    for batch in np.array_split(range(grid.batches), grid.streams)[number].tolist():
        for checkpoint, steps in enumerate(np.diff(grid.checkpoints, prepend=0).tolist()):
            for samples in blocks(batch, steps):
                running.add(batch, samples)
                advance(samples.shape[1])
            running.keep(batch, checkpoint)
    if number < grid.streams - 1:
        return None
    fine = reset_time(model) / _STEPS_PER_RESET
    return record(process, _TRAJECTORY_STEPS, fine, _TRAJECTORY_PARTICLES, 0, lambda _: advance(0))


def _forward(process: Process, running: RunningSums, advance: Advance) -> Blocks:
    """Run the burn-in, and return a function that yields the later samples of the realisation."""
    grid = running.grid
    for block in process.blocks(grid.burn_in, grid.interval):
        running.remember(block.samples)
        advance(block.samples.shape[1])

    def blocks(batch: int, steps: int) -> Iterator[Floats]:
        for block in process.blocks(steps, grid.interval):
            if grid.lag_steps.size:
                running.add_lagged(batch, block.samples)
            yield block.samples

    return blocks


def _backward(process: Process, running: RunningSums, advance: Advance) -> Blocks:
    """Return a function that yields independent draws of the steady state.

    For the lagged products, the process is run forward in time from each draw.
    """
    grid, sampler = running.grid, Sampler(routes_of(process.wiring), process.source, process.rng)
    gaps = grid.interval * np.diff(grid.lag_steps, prepend=0)

    def blocks(batch: int, steps: int) -> Iterator[Floats]:
        for done in range(0, steps, _DRAWS_AT_ONCE):
            draws = np.empty((min(_DRAWS_AT_ONCE, steps - done), process.wiring.size))
            sampler.fill(draws, lambda _: advance(0))
            later = np.empty((len(gaps), len(grid.watched), len(draws)))
            for k, draw in enumerate(draws):
                process.positions[:] = draw
                for lag, gap in enumerate(gaps):
                    later[lag, :, k] = process.advance(1, gap).samples[grid.watched, 0]
            samples = draws.T.copy()
            for moved, sums in zip(later, running.sums.lagged[batch], strict=True):
                add_crossed(moved, samples[grid.watched], sums)
            yield samples

    return blocks
