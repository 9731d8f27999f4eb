"""The sums that a simulation accumulates, batch by batch."""

from dataclasses import dataclass

import numpy as np

from nested_resetting.measurement.experiment import HIGHEST_ORDER, Experiment
from nested_resetting.measurement.grid import WATCHED, Grid
from nested_resetting.validation import Floats, Integers


@dataclass(frozen=True, eq=False)
class Sums:
    """Sums over samples of y = x - (the source's mean). The first axis counts batches."""

    powers: Floats  # [b, i, k]: y_i^(k+1)
    products: Floats  # [b, i, j]: y_i y_(i+j); zero beyond the last particle
    anchored: Floats  # [b, anchor, i]: y_anchor y_i
    histograms: Integers  # [b, binned, bin]; the outer bins take all that falls outside
    lagged: Floats  # [b, lag, watched, watched]: y_i(t + lag) y_k(t)
    early_positions: Floats  # [b, checkpoint, i]: y_i, for the first particles
    early_products: Floats  # [b, checkpoint, i, j]: likewise

    @classmethod
    def zeros(cls, experiment: Experiment, grid: Grid) -> "Sums":
        size, batches = len(experiment.model.nodes), grid.batches
        width, first = (experiment.max_separation or 0) + 1, min(size, WATCHED)
        early = (batches, len(grid.checkpoints), first)
        return cls(
            powers=np.zeros((batches, size, HIGHEST_ORDER)),
            products=np.zeros((batches, size, width)),
            anchored=np.zeros((batches, len(grid.anchors), size)),
            histograms=np.zeros((batches, len(grid.binned), len(grid.bin_edges) + 1), np.int64),
            lagged=np.zeros((batches, len(grid.lag_steps), *2 * grid.watched.shape)),
            early_positions=np.zeros(early),
            early_products=np.zeros((*early, min(width, first))),
        )
