"""Simulated values beside exact ones, for the chains of the paper."""

import math
from collections.abc import Iterable

import numpy as np

from nested_resetting import exact
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.judging.steady_state.side_by_side import beside, binned_density
from nested_resetting.measurement import statistics
from nested_resetting.measurement.run import Run
from nested_resetting.storage.tables import Table, stacked, table
from nested_resetting.studies.paper.tables.theory import DENSITY_CURVES


def compare(runs: Iterable[Run]) -> dict[str, Table]:
    """The runs are the pooled chains, shortest first. Each gives the row of its last particle."""
    densities: list[Table] = []
    variances: list[Table] = []
    kurtoses: list[Table] = []
    for run in runs:
        n, trust = len(run.model.nodes), run.trust
        last = np.array(n - 1)
        densities.append(_density(run))
        for rows, statistic, theory, order in (
            (variances, statistics.variance, exact.variance, 2),
            (kurtoses, statistics.excess_kurtosis, exact.excess_kurtosis, 4),
        ):
            measured, trusted = (
                run.averages.of(statistic, last),
                trust.of_moments(last, order).trusted,
            )
            rows.append(table(n=n, **beside(measured, theory(run.model, n), trusted)))
    i, k = run.averages.measured_pairs()
    measured = run.averages.of_pairs(statistics.correlation, i, k)
    trusted = run.trust.of_correlations(i, k, measured.value).trusted
    pairs = table(n=i + 1, j=k - i)
    pairs |= beside(measured, exact.correlation(run.model, i + 1, k + 1), trusted)
    return {
        "density": stacked(densities[:DENSITY_CURVES]),
        "variance": stacked(variances),
        "excess_kurtosis": stacked(kurtoses),
        "correlations": pairs,
        "accuracy": accuracy(pairs),
    }


def accuracy(pairs: Table) -> Table:
    """The root mean square difference from the exact values, as it is and in error bars."""
    deviation = pairs["simulated"] - pairs["exact"]
    return table(
        pairs=len(deviation),
        rms_error=math.sqrt(np.mean(deviation**2)),
        rms_in_error_bars=math.sqrt(np.mean((deviation / pairs["error"]) ** 2)),
        trusted=pairs["trusted"].all(),
    )


def _density(run: Run) -> Table:
    n, edges = len(run.model.nodes), run.model.source.centre + run.grid.edges_of(0)
    expected = bin_probabilities(run.model, n, edges)
    measured = run.averages.bin_probabilities(0)
    trusted = run.trust.of_bins(np.array(n - 1), measured.value).trusted
    return table(n=n, **binned_density(edges, measured, expected, run.trust.samples, trusted))
