"""The tables of a user's network."""

from typing import cast

import numpy as np

from nested_resetting import exact
from nested_resetting.analysis.comparison import beside, correlations
from nested_resetting.exact.two_particles import covariances_at, lagged_correlations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Network
from nested_resetting.storage.tables import Table, stacked, table


def tabulate(run: Run) -> dict[str, Table]:
    network = cast(Network, run.model)
    names = np.array(network.nodes)
    node, copies, rate = zip(*network.edges, strict=True)
    kurtoses = np.array([exact.excess_kurtosis(network, name) for name in network.nodes])
    return {
        "edges": table(node=node, copies=copies, rate=rate),
        "variance": table(
            node=names, **beside(run.averages.variances(), covariances_at(network, 0))
        ),
        "excess_kurtosis": table(node=names, **beside(run.averages.excess_kurtoses(), kurtoses)),
        "correlations": _named_pairs(run, names),
        "lagged_correlations": lagged(run),
    }


def lagged(run: Run) -> Table:
    """The correlation of x_node(t + lag) with x_other(t)."""
    watched = run.grid.watched
    names = np.array(run.model.nodes)[watched]
    measured = run.averages.lagged_correlations(watched)
    return stacked(
        table(lag=lag, node=names[:, None], other=names)
        | beside(measured[k], lagged_correlations(run.model, watched, lag))
        for k, lag in enumerate(run.plan.lags)
    )


def _named_pairs(run: Run, names: np.ndarray) -> Table:
    if len(names) == 1:
        return table(node=[], other=[], simulated=[], error=[], exact=[])
    pairs = correlations(run)
    first, j = pairs.pop("n") - 1, pairs.pop("j")
    return table(node=names[first], other=names[first + j], **pairs)
