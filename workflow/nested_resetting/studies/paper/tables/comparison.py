"""Simulated values beside exact ones, for the chains of the paper."""

import math
from collections.abc import Iterable

import numpy as np

from nested_resetting import exact
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.judging.side_by_side import beside, binned_density
from nested_resetting.measurement import statistics
from nested_resetting.measurement.run import Run
from nested_resetting.storage.tables import Table, stacked, table
from nested_resetting.studies.paper.tables.theory import DENSITY_CURVES


def compare(runs: Iterable[Run]) -> dict[str, Table]:
    """The runs are pooled chains, shortest first. Each stands for its last particle."""
    densities, variances, kurtoses = [], [], []
    for run in runs:
        n, last = len(run.model.nodes), np.array(-1)
        densities.append(_density(run))
        variance = run.averages.of(statistics.variance, last)
        variances.append(table(n=n, **beside(variance, exact.variance(run.model, n))))
        kurtosis = run.averages.of(statistics.excess_kurtosis, last)
        kurtoses.append(table(n=n, **beside(kurtosis, exact.excess_kurtosis(run.model, n))))
    i, k = run.averages.measured_pairs()
    measured = run.averages.of_pairs(statistics.correlation, i, k)
    pairs = table(n=i + 1, j=k - i, **beside(measured, exact.correlation(run.model, i + 1, k + 1)))
    return {
        "density": stacked(densities[:DENSITY_CURVES]),
        "variance": stacked(variances),
        "excess_kurtosis": stacked(kurtoses),
        "correlations": pairs,
        "accuracy": accuracy(pairs),
    }


def accuracy(pairs: Table) -> Table:
    """The root mean square deviation, as it is and in units of its error bar."""
    deviation = pairs["simulated"] - pairs["exact"]
    return table(
        pairs=len(deviation),
        rms_error=math.sqrt(np.mean(deviation**2)),
        rms_in_error_bars=math.sqrt(np.mean((deviation / pairs["error"]) ** 2)),
    )


def _density(run: Run) -> Table:
    n, edges = len(run.model.nodes), run.model.source.centre + run.grid.edges_of(0)
    expected = bin_probabilities(run.model, n, edges)
    samples = run.averages.count * run.grid.batches
    return table(n=n, **binned_density(edges, run.averages.bin_probabilities(0), expected, samples))
