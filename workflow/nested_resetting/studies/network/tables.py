"""The tables of a user's network."""

import numpy as np

from nested_resetting import exact
from nested_resetting.exact.two_particles import correlations_from
from nested_resetting.judging.steady_state.side_by_side import beside, lagged
from nested_resetting.linalg.rate_matrix import MOST_DENSE
from nested_resetting.measurement import statistics, trust
from nested_resetting.measurement.estimate import Estimate, jackknife_of_means
from nested_resetting.measurement.grid import ALL_PAIRS, BATCHES, anchors
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Network
from nested_resetting.storage.tables import Table, table
from nested_resetting.studies.network.layout import arrange, block_means, by_depth
from nested_resetting.validation import Floats

_NONE = np.empty(0)


def solve(network: Network) -> dict[str, Floats]:
    """The covariance matrix, which may take minutes. Every later step is given this one.

    It is empty for a network that is too large for pairs.
    """
    if len(network.nodes) > MOST_DENSE:
        return {"covariances": np.empty((0, 0))}
    return {"covariances": exact.covariance_matrix(network)}


def evaluate(network: Network, covariances: Floats) -> dict[str, Table]:
    """The tables that need no simulation. A large network has no pairs, and the notes say so."""
    names, notes = np.array(network.nodes), list(network.notes)
    node, copies, rate = network.edge_columns()
    information = np.full(len(names), np.nan)
    if not network.source.variance or (len(names) <= MOST_DENSE and network.source.form):
        information = exact.information(network, network.nodes)
    elif not network.source.form:
        notes.append("No formula gives the mutual information for this source, so it is left out.")
    if len(names) <= MOST_DENSE:
        places, pairs = _pairs(network, names, covariances)
    else:
        places, pairs = by_depth(network), _no_pairs()
        notes.append(
            f"The network has over {MOST_DENSE:,} nodes, so its pairs, communities, drawing and "
            "mutual information are left out."
        )
    return pairs | {
        "edges": table(node=node, copies=copies, rate=rate),
        "nodes": table(
            node=names,
            variance=exact.variance(network, network.nodes),
            excess_kurtosis=exact.excess_kurtosis(network, network.nodes),
            information=information,
            source_rate=network.wiring.source_rates,
            **places,
        ),
        "notes": table(message=np.array(notes, dtype=str)),
    }


def compare(network: Network, run: Run | Observations, covariances: Floats) -> dict[str, Table]:
    """The simulated values beside the exact ones. If the simulation was skipped, they are empty."""
    no_rows = beside(Estimate(_NONE, _NONE), _NONE, _NONE)
    found = {
        "variance": table(node=_NONE) | no_rows,
        "excess_kurtosis": table(node=_NONE) | no_rows,
        "correlations": table(node=_NONE, other=_NONE) | no_rows,
        "lagged_correlations": table(lag=_NONE, node=_NONE, other=_NONE) | no_rows,
    }
    if isinstance(run, Run):
        names, (i, k) = np.array(network.nodes), run.averages.measured_pairs()
        measured = run.averages.of_pairs(statistics.correlation, i, k)
        trusted = run.trust.of_correlations(i, k, measured.value).trusted
        found["correlations"] = table(node=names[i], other=names[k])
        found["correlations"] |= beside(measured, correlations_from(covariances)[i, k], trusted)
        found["lagged_correlations"] = lagged(run, covariances)
        powers = run.sums.powers / run.averages.count
    elif was_skipped(run):
        return found
    else:
        names, powers = np.array(run.call.arguments["nodes"]), powers_by_batch(run)
    for name, statistic, theory, order in (
        ("variance", statistics.variance, exact.variance, 2),
        ("excess_kurtosis", statistics.excess_kurtosis, exact.excess_kurtosis, 4),
    ):
        measured, trusted = (
            jackknife_of_means(statistic, powers),
            shortfall_of(network, run, order) <= 1,
        )
        found[name] = table(node=names) | beside(measured, theory(network, names), trusted)
    return found


def was_skipped(run: Run | Observations) -> bool:
    return isinstance(run, Observations) and not len(run["positions"])


def shortfall_of(network: Network, run: Run | Observations, order: int) -> Floats:
    """The shortfall of each simulated node's moment of this order."""
    if isinstance(run, Run):
        return run.trust.of_moments(np.arange(len(network.nodes)), order).factor
    heaviness = trust.heaviness_of(network, network.indices(run.call.arguments["nodes"]), order)
    return trust.of_powers(heaviness, len(run["positions"]), order)


def powers_by_batch(draws: Observations) -> Floats:
    """The means of y to y^4, as [batch, chosen node, power - 1]."""
    batches = draws["positions"].reshape(BATCHES, -1, draws["positions"].shape[1])
    return np.stack([(batches**power).mean(axis=1) for power in range(1, 5)], axis=-1)


def _pairs(
    network: Network, names: np.ndarray, covariances: Floats
) -> tuple[Table, dict[str, Table]]:
    """The places of the nodes in the figure, and the tables of their exact correlations."""
    matrix = correlations_from(covariances)
    places = arrange(network, matrix)
    listed = np.arange(len(names)) if len(names) <= ALL_PAIRS else anchors(network, 0)
    chosen = np.isin(np.arange(len(names)), listed)
    i, k = np.nonzero(np.triu(chosen[:, None] | chosen, 1))
    return places, {
        "correlations_exact": table(node=names[i], other=names[k], exact=matrix[i, k]),
        "correlation_map": block_means(matrix, places["rank"]),
    }


def _no_pairs() -> dict[str, Table]:
    return {
        "correlations_exact": table(node=_NONE, other=_NONE, exact=_NONE),
        "correlation_map": table(row=_NONE, column=_NONE, exact=_NONE),
    }
