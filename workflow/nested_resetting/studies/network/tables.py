"""The tables of a user's network."""

import numpy as np

from nested_resetting import exact
from nested_resetting.judging.side_by_side import beside, lagged
from nested_resetting.measurement import statistics
from nested_resetting.measurement.grid import ALL_PAIRS, anchors
from nested_resetting.measurement.run import Run
from nested_resetting.model import Network
from nested_resetting.storage.tables import Table, table
from nested_resetting.studies.network.layout import arrange, block_means


def evaluate(network: Network) -> dict[str, Table]:
    """All that needs no simulation."""
    names, matrix = np.array(network.nodes), exact.correlation_matrix(network)
    node, copies, rate = zip(*network.edges, strict=True)
    places = arrange(network, matrix)
    listed = np.arange(len(names)) if len(names) <= ALL_PAIRS else anchors(network, 0)
    chosen = np.isin(np.arange(len(names)), listed)
    i, k = np.nonzero(np.triu(chosen[:, None] | chosen, 1))
    return {
        "edges": table(node=node, copies=copies, rate=rate),
        "nodes": table(
            node=names,
            variance=exact.variance(network, names),
            excess_kurtosis=exact.excess_kurtosis(network, names),
            information=exact.information(network, names),
            source_rate=network.wiring.source_rates,
            **places,
        ),
        "correlations_exact": table(node=names[i], other=names[k], exact=matrix[i, k]),
        "correlation_map": block_means(matrix, places["rank"]),
        "notes": table(message=np.array(network.notes, dtype=str)),
    }


def compare(run: Run) -> dict[str, Table]:
    network, averages, everyone = run.model, run.averages, slice(None)
    names, (i, k) = np.array(network.nodes), averages.measured_pairs()
    variances = averages.of(statistics.variance, everyone)
    kurtoses = averages.of(statistics.excess_kurtosis, everyone)
    pairs = averages.of_pairs(statistics.correlation, i, k)
    return {
        "variance": table(node=names, **beside(variances, exact.variance(network, names))),
        "excess_kurtosis": table(
            node=names, **beside(kurtoses, exact.excess_kurtosis(network, names))
        ),
        "correlations": table(
            node=names[i], other=names[k], **beside(pairs, exact.correlation_matrix(network)[i, k])
        ),
        "lagged_correlations": lagged(run),
    }
