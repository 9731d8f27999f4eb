"""Simulate a model's steady state and measure it."""

import warnings
from collections.abc import Sequence

import numpy as np

from nested_resetting.measurement.plan import Plan, reset_time
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.sums import Sums
from nested_resetting.model import Model
from nested_resetting.provenance import versions
from nested_resetting.simulation import accumulators
from nested_resetting.simulation.process import Process, Purpose, stream
from nested_resetting.simulation.progress import reporting
from nested_resetting.validation import Floats

_TRAJECTORY_STEPS, _STEPS_PER_RESET, _TRAJECTORY_PARTICLES = 400, 20, 8


def simulate(
    model: Model,
    duration: float,
    seed: int,
    *,
    max_separation: int | None = None,
    lags: Sequence[float] = (),
    progress: bool = False,
) -> Run:
    """Simulate `duration` units of time, after a burn-in, with no time step.

    Pairs are measured up to `max_separation` places apart (by default all pairs of up to 362
    particles), and also at each time lag in `lags`. `progress` shows a bar.
    """
    plan = Plan(model, duration, max_separation, lags)
    if plan.duration < (needed := plan.grid.batches * model.memory_time):
        message = f"error bars may be too small: duration {duration:g} is below {needed:.3g}"
        warnings.warn(message, stacklevel=2)
    return carry_out(plan, seed, progress)


def carry_out(plan: Plan, seed: int, progress: bool = False) -> Run:
    model, grid = plan.model, plan.grid
    rng = stream(seed, Purpose.STEADY_STATE, len(model.nodes))
    process, tally = Process(model.wiring, model.source, rng), Tally(plan)
    with reporting(grid.burn_in + grid.batches * grid.batch_size, progress) as advance:
        for block in process.blocks(grid.burn_in, grid.interval):
            tally.remember(block.samples)
            advance(block.samples.shape[1])
        for batch in range(grid.batches):
            for checkpoint, steps in enumerate(np.diff(grid.checkpoints, prepend=0).tolist()):
                for block in process.blocks(steps, grid.interval):
                    tally.add(batch, block.samples)
                    advance(block.samples.shape[1])
                tally.keep(batch, checkpoint)
    fine = reset_time(model) / _STEPS_PER_RESET
    trajectory = process.record(_TRAJECTORY_STEPS, fine, _TRAJECTORY_PARTICLES)
    return Run(plan, (int(seed),), grid, tally.sums, trajectory, versions("numba"))


class Tally:
    """The sums of a run in progress."""

    def __init__(self, plan: Plan) -> None:
        self.grid, self.sums = plan.grid, Sums.zeros(plan)
        self._history = np.empty((len(self.grid.watched), 0))

    def remember(self, samples: Floats) -> None:
        """Keep the watched particles' samples for as long as the longest lag needs them."""
        if self.grid.lag_steps.size:
            past = self._history[:, -self.grid.lag_steps[-1] :]
            self._history = np.hstack([past, samples[self.grid.watched]])

    def add(self, batch: int, samples: Floats) -> None:
        grid, sums = self.grid, self.sums
        accumulators.add_powers(samples, sums.powers[batch])
        accumulators.add_products(samples, sums.products[batch])
        accumulators.add_histograms(samples, grid.binned, grid.bin_edges, sums.histograms[batch])
        if grid.lag_steps.size:
            self.remember(samples)
            history = np.ascontiguousarray(self._history)
            accumulators.add_lagged(history, samples.shape[1], grid.lag_steps, sums.lagged[batch])

    def keep(self, batch: int, checkpoint: int) -> None:
        """Note the sums of the batch so far, for the study of convergence."""
        first, width = self.sums.early_products.shape[2:]
        self.sums.early_positions[batch, checkpoint] = self.sums.powers[batch, :first, 0]
        self.sums.early_products[batch, checkpoint] = self.sums.products[batch, :first, :width]
