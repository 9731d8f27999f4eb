"""A network's claims. The second route to its tables puts them back into the model's equations."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import diags_array

from nested_resetting import exact
from nested_resetting.exact.networks.network_pair import keeps_all_digits
from nested_resetting.judging import second_route, steady_state
from nested_resetting.judging.comparison import Comparison
from nested_resetting.judging.evidence import student_test, too_few
from nested_resetting.judging.second_route import Route, no_theory
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.model import Network
from nested_resetting.model.network import MOST_DENSE
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.studies.network.tables import compare
from nested_resetting.studies.network.transforms import information
from nested_resetting.validation import Floats, Integers

TOLERANCE = 1e-7
_MOST_SITES = 12
_FLAT = 1e-4  # the size of an excess kurtosis that has cancelled
_HOW = (
    "one sweep of the equations for moments and pairs, a power series for lags, and sparse "
    f"factorisations for the information (to 1e-6 nats; with over {_MOST_SITES} sites it is only "
    "made anew). Lagged correlations, and those of a large network with cycles, are held to 1e-8 "
    "if they are small"
)


def claims(
    network: Network,
    run: Run | Observations,
    seeds: Iterable[Run | Observations],
    tables: Tables,
    covariances: Floats,
) -> list[Claim]:
    """`covariances` is the matrix from `tables.solve`. The check puts it into the equations."""
    checks = routes(network, tables["nodes"], covariances)
    if isinstance(run, Run):
        simulated = simulated_claims(run, covariances)
    else:
        simulated = [_chosen_variances(run, tables)]
    return [
        second_route.claim(tables, compare(network, run, covariances), checks, TOLERANCE, _HOW),
        *simulated,
        steady_state.seeds_claim(seeds),
    ]


def _chosen_variances(run: Observations, tables: Tables) -> Claim:
    rows, kurtosis = tables["variance"], 3 + tables["excess_kurtosis"]["exact"]
    draws, measured = len(run["positions"]), Estimate(rows["simulated"], rows["error"])
    floor, shortfall = np.sqrt((kurtosis - 1) / draws), too_few(kurtosis, draws)
    return Claim(
        "variance_simulated",
        "none",
        "The simulated variances are the exact ones.",
        f"Student's t on batches of {draws:,} independent draws, for {len(floor)} chosen nodes.",
        student_test(measured / rows["exact"], 1.0, BATCHES, 1.0, shortfall, floor, floor),
        "each variance",
    )


def simulated_claims(run: Run, covariances: Floats) -> list[Claim]:
    comparison = Comparison(run, covariances)
    found = [*steady_state.claims([comparison]), steady_state.lag_claim(comparison)]
    return [replace(claim, equation="none") for claim in found]


def routes(network: Network, nodes: Table, covariances: Floats) -> Mapping[str, Route]:
    check = _Equations(network, covariances)

    def pairs(table: Table) -> dict[str, Any]:
        ends = tuple(network.indices(table[end]) for end in ("node", "other"))
        return {"exact": (check.correlations[ends], check.floor)}

    def own(table: Table) -> Integers:
        return network.indices(table["node"])

    checks: dict[str, Route] = {
        "edges": lambda _: {"rate": network.wiring.rate},
        "notes": no_theory,
        "nodes": lambda table: {
            "variance": check.variances(table["variance"]),
            "excess_kurtosis": (check.kurtoses(table["excess_kurtosis"]), _FLAT),
            "information": (_information(network), 10),
            "source_rate": network.wiring.source_rates,
        },
        "variance": lambda table: {"exact": check.variances(nodes["variance"])[own(table)]},
        "excess_kurtosis": lambda table: {
            "exact": (check.kurtoses(nodes["excess_kurtosis"])[own(table)], _FLAT)
        },
    }
    of_pairs: dict[str, Route] = {
        "correlations": pairs,
        "correlations_exact": pairs,
        "correlation_map": lambda table: {
            "exact": (_block_means(check.correlations, nodes["rank"], table), check.floor)
        },
        "lagged_correlations": lambda table: {"exact": (check.lagged(table), 0.1)},
    }
    return checks | (
        of_pairs if len(network.nodes) <= MOST_DENSE else dict.fromkeys(of_pairs, no_theory)
    )


class _Equations:
    """Each method gives the value that the equations demand, given those of the neighbours."""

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
        """Columns of the covariance matrix are carried forward in time."""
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
    if len(network.nodes) > MOST_DENSE:
        return np.full(len(network.nodes), np.nan)
    if len(source.landmarks) > _MOST_SITES:
        return np.asarray(exact.information(network, network.nodes))
    return information(network)


def _block_means(matrix: Floats, rank: Integers, table: Table) -> Floats:
    """Each node falls in the block of the map that begins last before its rank."""
    block = np.searchsorted(np.unique(table["row"]), rank, side="right") - 1
    shares = (block == np.arange(block.max() + 1)[:, None]) / np.bincount(block)[:, None]
    return np.asarray(shares @ matrix @ shares.T).ravel()
