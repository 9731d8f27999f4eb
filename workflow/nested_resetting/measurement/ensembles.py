"""Outcomes of the simulations that consist of many independent trials."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Chain
from nested_resetting.validation import Floats, Integers


@dataclass(frozen=True, eq=False)
class Lineages:
    """The histories of a few particles' positions, traced back from many well-separated times T."""

    chain: Chain
    seed: int
    trials: int
    shift_trials: int  # of the second simulation, which may need more for a heavy-tailed source
    generator: str
    versions: dict[str, str]
    particles: Integers  # whose lineages were traced
    ages: Floats  # [trial, lineage, m - 1]: T - t_m of Eq. (12); NaN where it did not pass m
    landings: Floats  # [trial, lineage, m - 1]: chi(t_m)
    positions: Floats  # [trial, particle - 1] at T
    shift: float  # the mean to which the source was moved for a second simulation
    shifted: Floats  # [trial, particle - 1]: the first positions in that simulation
    shifted_products: Floats  # [batch, n - 1, m - 1]: means of x_n x_m over all its trials
    walkers: Integers  # [pair, 2]: where two random walkers started
    walker_meetings: Integers  # [pair, m]: how often they first met at m; 0 is never
    realisation: Trajectory  # of the first three particles, finely sampled


@dataclass(frozen=True, eq=False)
class Relaxation:
    """Copies of a chain, each started at the source's mean; y is measured from there."""

    chain: Chain
    seed: int
    trials: int  # copies in each batch
    generator: str
    versions: dict[str, str]
    times: Floats
    powers: Floats  # [batch, particle - 1, time, k]: the sum of y^(k+1)
    bin_edges: Floats
    histograms: Integers  # [time, bin], of the last particle


@dataclass(frozen=True)
class EnsemblePlan:
    """What makes a `Lineages` if it has `shift_trials`, and otherwise a `Relaxation`."""

    chain: Chain
    trials: int
    generator: str
    shift_trials: int | None = None

    @classmethod
    def of(cls, record: Lineages | Relaxation) -> "EnsemblePlan":
        shift_trials = record.shift_trials if isinstance(record, Lineages) else None
        return cls(record.chain, record.trials, record.generator, shift_trials)

    def describe(self) -> dict[str, Any]:
        shifted = {} if self.shift_trials is None else {"shift_trials": self.shift_trials}
        counts = {"trials": self.trials, **shifted}
        return {"model": self.chain.describe(), **counts, "generator": self.generator}


def products_by_batch(positions: Floats, first: int, trials: int) -> Floats:
    """What rows from number `first` on add to `shifted_products`. A last few rows are spare."""
    size = max(1, trials // BATCHES)
    batch = (first + np.arange(len(positions))) // size
    products = (positions[:, :, None] * positions[:, None, :]).reshape(len(positions), -1)
    sums = [np.bincount(batch, column, BATCHES)[:BATCHES] for column in products.T]
    return np.transpose(sums).reshape(BATCHES, *2 * positions.shape[1:]) / size
