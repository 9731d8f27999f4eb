"""Columns of tables that put a simulation beside the theory, for any study."""

import math

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting import exact
from nested_resetting.exact.two_particles import lagged_correlations_from
from nested_resetting.measurement import statistics
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.trust import FOR_COUNTS
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, table
from nested_resetting.validation import Floats

_MOST_SYMBOLS = 36


def beside(measured: Estimate, expected: ArrayLike, trusted: ArrayLike) -> Table:
    """The last columns of a table: `simulated`, `error`, `exact` and `trusted`.

    `trusted` must come from the rule in `measurement.trust`.
    """
    return table(simulated=measured.value, error=measured.error, exact=expected, trusted=trusted)


def binned_density(
    edges: Floats, chances: Estimate, expected: Floats, samples: int, trusted: ArrayLike
) -> Table:
    """The density, averaged over evenly spaced bins among those that were hit often enough."""
    (full,) = np.nonzero(chances.value * samples >= FOR_COUNTS)
    stride = max(1, math.ceil(len(full) / _MOST_SYMBOLS))
    kept = full[(full - len(expected) // 2) % stride == 0]
    width = edges[1] - edges[0]
    rows = table(x=edges[:-1] + width / 2, **beside(chances, expected, trusted))
    rows |= {name: rows[name] / width for name in ("simulated", "error", "exact")}
    return {name: column[kept] for name, column in rows.items()}


def density_grid(chain: Chain) -> Floats:
    """Positions at which to draw the last particle's density, with each cusp and its flanks."""
    source, unit = chain.source, chain.decay_length
    half_width = source.reach + unit * (8 + 6 * math.sqrt(chain.length))
    flanks = unit * np.array([0, -1, 1, -4, 4, -16, 16] if len(source.landmarks) < 50 else [0])
    x = np.append(
        source.centre + half_width * np.linspace(-1, 1, 501), source.landmarks[:, None] + flanks
    )
    return np.unique(x[np.abs(x - source.centre) <= half_width])


def lagged(run: Run, covariances: Floats | None = None) -> Table:
    """The table of the correlations of x_node(t + lag) with x_other(t).

    If a network's exact covariance matrix is given, it is not solved for again.
    """
    watched, names, lags = (
        run.grid.watched,
        np.array(run.model.nodes),
        np.array(run.experiment.lags),
    )
    lag, i, k = (
        a.ravel() for a in np.meshgrid(np.arange(len(lags)), watched, watched, indexing="ij")
    )
    measured = run.averages.of_lagged(statistics.correlation, lag, i, k)
    if isinstance(run.model, Chain) or covariances is None:
        expected = exact.correlation(run.model, names[i], names[k], lag=lags[lag])
    else:
        expected = lagged_correlations_from(run.model, covariances, i, k, lags[lag])
    trusted = run.trust.of_correlations(i, k, measured.value, lags[lag]).trusted
    return table(lag=lags[lag], node=names[i], other=names[k]) | beside(measured, expected, trusted)
