"""The independent check of each column in a network's tables.

Exact values are put back into the model's equations, and simulated ones are worked out again.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import diags_array

from nested_resetting import exact
from nested_resetting.exact.networks.network_pair import keeps_all_digits
from nested_resetting.judging.independent import recount
from nested_resetting.judging.independent.table_claims import Check
from nested_resetting.linalg.rate_matrix import MOST_DENSE
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Network
from nested_resetting.storage.tables import Table
from nested_resetting.studies.network.layout import MOST_BLOCKS, MOST_UNDIVIDED
from nested_resetting.studies.network.tables import shortfall_of, was_skipped
from nested_resetting.studies.network.transforms import information
from nested_resetting.validation import Floats, Integers

_MOST_SITES = 12
_FLAT = 1e-4  # the size below which an excess kurtosis has lost digits by cancelling
HOW = (
    "putting them back into the equations for moments and pairs, by a power series for lags, and "
    "by sparse factorisations for the mutual information. The information is checked to 1e-6 nats, "
    f"and for a source of over {_MOST_SITES} sites it is only computed again. Small lagged "
    "correlations, and small correlations of a large network with cycles, are checked to 1e-8"
)


def checks(
    network: Network, nodes: Table, covariances: Floats, run: Run | Observations | None = None
) -> dict[str, Check]:
    """The check of each table, by the table's name. `nodes` is the table of that name."""
    equations, wiring = _Equations(network, covariances), network.wiring
    names = np.array([*network.nodes, "source"])
    found: dict[str, Check] = {
        "edges": lambda _: {
            "node": names[wiring.copier],
            "copies": names[wiring.copied],
            "rate": wiring.rate,
        },
        "notes": lambda table: {
            "message": [*network.notes, *table["message"][len(network.notes) :]]
        },
        "nodes": lambda table: {
            "node": names[:-1],
            "variance": equations.variances(table["variance"]),
            "excess_kurtosis": (equations.kurtoses(table["excess_kurtosis"]), _FLAT),
            "information": (_information(network), 10),
            "source_rate": wiring.source_rates,
            "depth": _depths(network, table["depth"]),
            **_order_in_map(table),
        },
    }
    found |= dict.fromkeys(("variance", "excess_kurtosis", "correlations"), _no_rows)
    found |= dict.fromkeys(
        ("lagged_correlations", "correlations_exact", "correlation_map"), _no_rows
    )
    if len(network.nodes) <= MOST_DENSE:
        found["correlations_exact"] = lambda table: {
            "exact": (equations.correlations[_ends(network, table)], equations.floor)
        }
        found["correlation_map"] = lambda _: _map(equations, nodes["rank"])
    if run is not None and not was_skipped(run):
        found |= _of_simulated_nodes(network, nodes, run)
    if isinstance(run, Run):
        found |= _of_simulated_pairs(equations, run)
    return found


def _of_simulated_nodes(
    network: Network, nodes: Table, run: Run | Observations
) -> dict[str, Check]:
    if isinstance(run, Run):
        i, powers = np.arange(len(network.nodes)), run.sums.powers * run.grid.batches
        powers = powers / run.trust.samples
    else:
        i, y = network.indices(run.call.arguments["nodes"]), run["positions"][..., None]
        powers = np.array([part.mean(axis=0) for part in np.split(y ** np.arange(1, 5), BATCHES)])

    def columns(name: str, order: int) -> dict[str, Any]:
        """The expected columns of a table of moments, apart from the simulated ones.

        The exact values are those of the table `nodes`, which has a check of its own.
        """
        return {
            "node": nodes["node"][i],
            "exact": (nodes[name][i], _FLAT if order > 2 else 0.0),
            "trusted": shortfall_of(network, run, order) <= 1,
        }

    return {
        "variance": lambda _: columns("variance", 2) | recount.of_variances(powers),
        "excess_kurtosis": lambda _: columns("excess_kurtosis", 4) | recount.of_kurtoses(powers),
    }


def _of_simulated_pairs(equations: "_Equations", run: Run) -> dict[str, Check]:
    def at_once(table: Table) -> dict[str, Any]:
        ends = _ends(equations.network, table)
        expected = equations.correlations[ends], equations.floor
        return {"exact": expected} | recount.correlations(run, *ends)

    def at_lags(table: Table) -> dict[str, Any]:
        measured = recount.correlations(run, *_ends(equations.network, table), table["lag"])
        return {"exact": (equations.lagged(table), 0.1)} | measured

    return {"correlations": at_once, "lagged_correlations": at_lags}


def _no_rows(table: Table) -> dict[str, Any]:
    return dict.fromkeys(table, np.empty(0))


def _ends(network: Network, table: Table) -> tuple[Integers, Integers]:
    return network.indices(table["node"]), network.indices(table["other"])


def _depths(network: Network, depths: Integers) -> Floats:
    """The depth that each node must have, given the depths of the nodes that it copies.

    A node is one copy further from the source than the nearest of the nodes that it copies.
    """
    nearest, wiring = np.full(len(network.nodes), np.inf), network.wiring
    np.minimum.at(nearest, wiring.copier, np.append(depths, 0)[wiring.copied])
    return nearest + 1


def _order_in_map(nodes: Table) -> dict[str, Any]:
    """The expected columns `community` and `rank`, which order the nodes in the map.

    The communities count from the largest, and the ranks go through them one after another.
    """
    _, community, sizes = np.unique(nodes["community"], return_inverse=True, return_counts=True)
    by_size = np.argsort(np.argsort(-sizes, kind="stable"))
    order = np.lexsort((nodes["rank"], community))
    divided = MOST_UNDIVIDED < len(order) <= MOST_DENSE
    return {"community": 1 + divided * by_size[community], "rank": 1 + np.argsort(order)}


def _map(equations: "_Equations", rank: Integers) -> dict[str, Any]:
    """The exact correlations, averaged over square blocks of consecutive ranks."""
    side = math.ceil(len(rank) / MOST_BLOCKS)
    block = (rank - 1) // side
    members = block == np.arange(math.ceil(len(rank) / side))[:, None]
    shares = members / members.sum(axis=1, keepdims=True)
    row, column = 1 + side * np.indices((len(shares), len(shares))).reshape(2, -1)
    means = (shares @ equations.correlations @ shares.T).ravel()
    return {"row": row, "column": column, "exact": (means, equations.floor)}


class _Equations:
    """The equations of a network's steady state, as checks of its exact values.

    Each method gives the values that the equations demand, given those of the neighbours.
    """

    def __init__(self, network: Network, covariances: Floats) -> None:
        self.network, self.wiring, self.covariances = network, network.wiring, covariances
        self.rates, self.totals = self.wiring.sparse(), self.wiring.total_rates
        self.second, self.noise = exact.variance(network, network.nodes), network.copy_noise**2
        self.floor = 1e-200 if keeps_all_digits(network) else 0.1

    def variances(self, second: Floats) -> Floats:
        copied = self.wiring.inflow(second, self.network.source.variance)
        return np.asarray((2 * self.wiring.diffusion + copied) / self.totals + self.noise)

    def kurtoses(self, excess: Floats) -> Floats:
        source, second, noise = self.network.source, self.second, self.noise
        fourth = self.wiring.inflow((excess + 3) * second**2, float(source.central_moments(4)[4]))
        fourth += 12 * self.wiring.diffusion * second + 6 * noise * self.wiring.inflow(
            second, source.variance
        )
        return (fourth / self.totals + 3 * noise**2) / second**2 - 3

    @cached_property
    def correlations(self) -> Floats:
        flow = self.rates @ self.covariances
        matrix = (flow + flow.T) / np.add.outer(self.totals, self.totals)
        matrix /= np.sqrt(np.outer(self.second, self.second))
        np.fill_diagonal(matrix, 1)
        return np.asarray(matrix)

    def lagged(self, table: Table) -> Floats:
        """The correlations at a lag, from columns of the covariances carried forward in time."""
        later, earlier = (self.network.indices(table[end]) for end in ("node", "other"))
        others, column = np.unique(earlier, return_inverse=True)
        state, fastest = self.covariances[:, others], self.totals.max()
        shifted = self.rates + diags_array(fastest - self.totals)
        values = np.empty(len(later))
        now = 0
        for lag in np.unique(table["lag"]):
            steps = math.ceil(fastest * (lag - now) / 200)
            for _ in range(steps):
                step = (lag - now) / steps
                state = term = state * math.exp(-fastest * step)
                for order in range(1, int(fastest * step + 10 * math.sqrt(fastest * step)) + 25):
                    state = state + (term := shifted @ term * (step / order))
            values[table["lag"] == lag], now = state[later, column][table["lag"] == lag], lag
        return values / np.sqrt(self.second[later] * self.second[earlier])


def _information(network: Network) -> Floats:
    source = network.source
    if not source.variance:
        return np.zeros(len(network.nodes))
    if len(network.nodes) > MOST_DENSE or not source.form:
        return np.full(len(network.nodes), np.nan)
    if len(source.landmarks) > _MOST_SITES:
        return np.asarray(exact.information(network, network.nodes))
    return information(network)
