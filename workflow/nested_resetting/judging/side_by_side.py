"""Columns of tables that put a simulation beside the theory, for any study."""

import math

import numpy as np

from nested_resetting import exact
from nested_resetting.exact.two_particles import lagged_correlations_from
from nested_resetting.measurement import statistics
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.run import Run
from nested_resetting.model import Chain
from nested_resetting.storage.tables import Table, table
from nested_resetting.validation import Floats

FEWEST_COUNTS = 30  # in a bin that is shown
_MOST_SYMBOLS = 36


def beside(measured: Estimate, expected: float | Floats) -> Table:
    """The columns `simulated`, `error` and `exact`."""
    return table(simulated=measured.value, error=measured.error, exact=expected)


def binned_density(edges: Floats, chances: Estimate, expected: Floats, samples: int) -> Table:
    """Bin averages of the density: of the bins that were hit often enough, an even selection."""
    (full,) = np.nonzero(chances.value * samples >= FEWEST_COUNTS)
    stride = max(1, math.ceil(len(full) / _MOST_SYMBOLS))
    kept = full[(full - len(expected) // 2) % stride == 0]
    width = edges[1] - edges[0]
    values = {name: column[kept] / width for name, column in beside(chances, expected).items()}
    return table(x=edges[kept] + width / 2, **values)


def density_grid(chain: Chain) -> Floats:
    """A grid over the last particle's density, which hits each cusp and resolves its flanks."""
    source, unit = chain.source, chain.decay_length
    half_width = source.reach + unit * (8 + 6 * math.sqrt(chain.length))
    flanks = unit * np.array([0, -1, 1, -4, 4, -16, 16] if len(source.landmarks) < 50 else [0])
    x = np.append(
        source.centre + half_width * np.linspace(-1, 1, 501), source.landmarks[:, None] + flanks
    )
    return np.unique(x[np.abs(x - source.centre) <= half_width])


def lagged(run: Run, covariances: Floats | None = None) -> Table:
    """The correlation of x_node(t + lag) with x_other(t).

    If a network's exact covariance matrix is given, it is not solved for again.
    """
    watched, names, lags = run.grid.watched, np.array(run.model.nodes), np.array(run.plan.lags)
    lag, i, k = (a.ravel() for a in np.meshgrid(range(len(lags)), watched, watched, indexing="ij"))
    measured = run.averages.of_lagged(statistics.correlation, lag, i, k)
    if isinstance(run.model, Chain) or covariances is None:
        expected = exact.correlation(run.model, names[i], names[k], lag=lags[lag])
    else:
        expected = lagged_correlations_from(run.model, covariances, i, k, lags[lag])
    return table(lag=lags[lag], node=names[i], other=names[k], **beside(measured, expected))
