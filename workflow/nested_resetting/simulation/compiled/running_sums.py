"""Accumulate the sums of a run while it is simulated."""

import numpy as np

from nested_resetting.measurement.grid import Grid
from nested_resetting.measurement.sums import Sums
from nested_resetting.simulation.compiled import accumulators
from nested_resetting.validation import Floats


class RunningSums:
    """Adds samples to a run's sums. Each stream has its own instance, and fills its own batches."""

    def __init__(self, grid: Grid, sums: Sums) -> None:
        self.grid, self.sums = grid, sums
        self._history = np.empty((len(grid.watched), 0))

    def remember(self, samples: Floats) -> None:
        """Keep the watched particles' samples for as long as the longest lag needs them."""
        if self.grid.lag_steps.size:
            past = self._history[:, -self.grid.lag_steps[-1] :]
            self._history = np.hstack([past, samples[self.grid.watched]])

    def add(self, batch: int, samples: Floats) -> None:
        """Add samples, indexed as [particle, step], to the equal-time sums of a batch."""
        grid, sums = self.grid, self.sums
        accumulators.add_powers(samples, sums.powers[batch])
        accumulators.add_products(samples, sums.products[batch])
        bins = grid.binned, grid.bin_scales, grid.bin_edges
        accumulators.add_histograms(samples, *bins, sums.histograms[batch])
        if grid.anchors.size:
            accumulators.add_crossed(samples[grid.anchors], samples, sums.anchored[batch])

    def add_lagged(self, batch: int, samples: Floats) -> None:
        """Add the products of the samples with earlier ones, at each lag.

        `samples` must follow directly on the samples that were last remembered.
        """
        self.remember(samples)
        end, steps = self._history.shape[1], samples.shape[1]
        for lag, sums in zip(self.grid.lag_steps, self.sums.lagged[batch], strict=True):
            earlier = self._history[:, end - steps - lag : end - lag].copy()
            accumulators.add_crossed(samples[self.grid.watched], earlier, sums)

    def keep(self, batch: int, checkpoint: int) -> None:
        """Store the batch's sums so far as a checkpoint, for the study of convergence."""
        first, width = self.sums.early_products.shape[2:]
        self.sums.early_positions[batch, checkpoint] = self.sums.powers[batch, :first, 0]
        self.sums.early_products[batch, checkpoint] = self.sums.products[batch, :first, :width]
