"""Simulate a model's steady state and measure it."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from nested_resetting.measurement import work
from nested_resetting.measurement.grid import Grid, reset_time
from nested_resetting.measurement.plan import GENERATOR, Plan
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.sums import Sums
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.measurement.trust import Trust
from nested_resetting.model import Model
from nested_resetting.progress import announce
from nested_resetting.provenance import simulator_versions
from nested_resetting.simulation.accumulators import add_crossed
from nested_resetting.simulation.long_calls import (
    LONGEST,
    Advance,
    clean_cores,
    require_room,
    share_out,
    too_long,
)
from nested_resetting.simulation.process import Process
from nested_resetting.simulation.recording import record
from nested_resetting.simulation.running_sums import RunningSums
from nested_resetting.simulation.sampling import Sampler, routes_of
from nested_resetting.simulation.streams import Purpose, clean_seed, stream
from nested_resetting.validation import Floats

_TRAJECTORY_STEPS, _STEPS_PER_RESET, _TRAJECTORY_PARTICLES = 400, 20, 8
_DRAWS_AT_ONCE = 200

# A function that takes a batch's number and a count, and yields that many samples in blocks.
Blocks = Callable[[int, int], Iterator[Floats]]


def simulate(
    model: Model,
    duration: float,
    seed: int,
    *,
    max_separation: int | None = None,
    lags: Sequence[float] = (),
    progress: bool = False,
    cores: int | None = None,
    generator: str = GENERATOR,
) -> Run:
    """Simulate the steady state with no time step, and accumulate its statistics along the way.

    Args:
        model: A `Chain` or a `Network`.
        duration: The simulated time, after a burn-in. Memory does not grow with it.
        seed: A whole number from 0 to 2**63 - 1. The same seed gives the same numbers.
        max_separation: The largest j for which particles n and n + j are measured together. By
            default, all pairs are measured in a chain of up to 362 particles or a network of up to
            1,024 nodes, and j is limited in larger models.
        lags: Up to 100 time lags at which pairs are measured too. They must all be multiples of
            one common step.
        progress: Whether to show a progress bar.
        cores: How many cores to use at most; by default, all. The numbers do not depend on it.
        generator: The random number generator. "pcg64" gives the numbers of release 0.1.

    Returns:
        A `Run`, whose methods give statistics with error bars.
    """
    plan, seed = Plan(model, duration, max_separation, lags, generator), clean_seed(seed)
    cores = min(clean_cores(cores), plan.grid.streams)
    require_room("this run", 0, work.bytes_of(plan), cores, "lower max_separation")
    if (seconds := work.of_plan(plan)) / cores > LONGEST / 2:
        warnings.warn(too_long("this run", seconds, cores), stacklevel=2)
    announce("this run", seconds / cores)
    Trust(plan, plan.grid).of_moments(np.arange(len(model.nodes)), 2).warn(stacklevel=2)
    return carry_out(plan, seed, cores=cores, progress=progress)


def carry_out(
    plan: Plan, seed: int, grid: Grid | None = None, *, cores: int = 1, progress: bool = False
) -> Run:
    """Simulate a plan with one seed. To repeat a stored run, pass that run's `grid`."""
    grid = grid or plan.grid
    sums = Sums.zeros(plan, grid)
    tasks = [partial(_stream, plan, seed, RunningSums(grid, sums), k) for k in range(grid.streams)]
    discarded = 0 if plan.backward else grid.streams * grid.burn_in
    samples = discarded + grid.batches * grid.batch_size
    path = share_out(tasks, samples, cores, progress)[-1]
    assert path is not None
    return Run(plan, (int(seed),), grid, sums, path, simulator_versions())


def _stream(
    plan: Plan, seed: int, running: RunningSums, number: int, advance: Advance
) -> Trajectory | None:
    """Simulate one independent stream of the run, and fill its batches.

    The last stream then goes on to record a short trajectory, which is returned.
    """
    model, grid = plan.model, running.grid
    purpose = Purpose.BACKWARD if plan.backward else Purpose.STEADY_STATE
    key = (len(model.nodes), number) if number else (len(model.nodes),)
    process = Process(
        model.wiring, model.source, stream(seed, purpose, *key, generator=plan.generator)
    )
    blocks = (_backward if plan.backward else _forward)(process, running, advance)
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
