"""The claims read every table as it is written, and notice a fault in any of its columns."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from models import FEEDBACK, weighted
from nested_resetting import Chain, Network, Point, Sites, exact
from nested_resetting.judging.independent import table_claims
from nested_resetting.measurement import statistics
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.simulation.reproduction import one_seed
from nested_resetting.storage.tables import table
from nested_resetting.studies.network import layout, simulations
from nested_resetting.studies.network.checks import checks
from nested_resetting.studies.network.claims import claims
from nested_resetting.studies.network.tables import compare, evaluate, solve
from nested_resetting.studies.paper import checks as columns
from nested_resetting.studies.paper.claims import TOLERANCE
from nested_resetting.studies.paper.tables import comparison
from planted import holds, missed_faults
from studies_in_process import checks_of, tables_of, verdicts_on

STUDIES = ["tables", "dynamics", "networks/feedback", "outlook"]
NETWORK = replace(FEEDBACK, source=Point(0))


@pytest.mark.parametrize("study", [*STUDIES[:3], pytest.param("outlook", marks=pytest.mark.slow)])
def test_a_fault_in_any_column_of_any_table_is_caught(study, request):
    project = request.getfixturevalue("finished" if study == "tables" else "beyond")
    assert not missed_faults(tables_of(project, study), *checks_of(study, project))


@pytest.mark.parametrize("study", STUDIES)
def test_every_table_with_error_bars_ends_in_the_column_trusted(study, request):
    project = request.getfixturevalue("finished" if study == "tables" else "beyond")
    with_errors = [rows for rows in tables_of(project, study).values() if "error" in rows]
    assert with_errors and all(list(rows)[-1] == "trusted" for rows in with_errors)
    assert all(set(rows["trusted"]) <= {0, 1} for rows in with_errors)


@pytest.mark.parametrize(
    "network",
    [
        weighted(nx.connected_caveman_graph(3, 5), 1, diffusion=0.7),
        pytest.param(
            Network([(k, k // 2 or "source", 1 + k % 3) for k in range(1, 5002)], 0.7),
            marks=pytest.mark.slow,
        ),
    ],
    ids=["with communities", "too large for pairs"],
)
def test_a_fault_in_any_column_of_another_kind_of_network_is_caught(network):
    given = {"resets": 1e4, "max_separation": None}
    schedule = simulations.make_schedule("own", network, **given)["schedule"]
    run = one_seed(simulations.steady_state(network, schedule), 1)
    covariances = solve(network)["covariances"]
    tables = evaluate(network, covariances) | compare(network, run, covariances)
    for rows in tables.values():
        rows |= {name: rows[name].astype(int) for name in {"trusted"} & set(rows)}
    assert not missed_faults(tables, lambda t: checks(network, t["nodes"], covariances, run), 1e-7)


@pytest.fixture(scope="module")
def run():
    return carry_out(Experiment(NETWORK, 6e5, lags=[1]), seed=1)


def failing(run):
    """The claims that fail if the tables are made by the code as it is now."""
    covariances = solve(NETWORK)["covariances"]
    tables = evaluate(NETWORK, covariances) | compare(NETWORK, run, covariances)
    verdicts = verdicts_on(claims(NETWORK, run, [run], tables, covariances))
    return {name for name, verdict in verdicts.items() if verdict.verdict == "fails"}


def test_correlations_that_are_scaled_as_they_are_tabulated_are_caught(run, monkeypatch):
    assert not failing(run)
    right = statistics.correlation
    monkeypatch.setattr(statistics, "correlation", lambda *means: 1.001 * right(*means))
    assert failing(run) == {"tables_second_route"}
    monkeypatch.setattr(statistics, "correlation", lambda *means: 1.05 * right(*means))
    assert failing(run) >= {"tables_second_route", "tables_simulated"}


def test_variances_in_the_column_of_the_kurtoses_are_caught(run, monkeypatch):
    monkeypatch.setattr(statistics, "excess_kurtosis", statistics.variance)
    assert failing(run) >= {"tables_second_route", "tables_simulated"}


def test_depths_that_ignore_the_direction_of_the_edges_are_caught(monkeypatch):
    ring = Network([("a", "source", 1), ("b", "a", 1), ("c", "b", 1), ("a", "c", 1)])
    covariances, right = solve(ring)["covariances"], layout.depths
    monkeypatch.setattr(layout, "depths", lambda rates, source: right(rates + rates.T, source))
    nodes = evaluate(ring, covariances)["nodes"]
    assert nodes["depth"].tolist() == [1, 2, 2]
    assert not holds({"nodes": nodes}, checks(ring, nodes, covariances), 1e-7)


def test_a_best_particle_that_is_shifted_by_one_is_caught(beyond):
    passage, (checks_for, tolerance) = (
        tables_of(beyond, "outlook")["passage"],
        checks_of("outlook", beyond),
    )
    assert holds({"passage": passage}, checks_for({}), tolerance)
    shifted = passage | {"best": np.roll(passage["best"], 1)}
    assert not holds({"passage": shifted}, checks_for({}), tolerance)


def test_only_trusted_rows_are_judged_and_the_others_are_counted():
    rows = table(simulated=[1.1, 0.9, 50], error=0.1, exact=1.0, trusted=[1, 1, 0])

    def verdict(**changes):
        claim = table_claims.agreement_claim({"own": rows | table(**changes)}, 32, 5.0)
        return verdicts_on([claim])["tables_simulated"]

    found = verdict()
    assert (found.verdict, found.comparisons, found.out_of) == ("holds", 2, 3)
    assert verdict(trusted=[1, 1, 1]).verdict == "fails"
    assert "own.csv, 50.00 ± 0.15 was measured and 1.00" in verdict(trusted=[1, 1, 1]).finding
    assert verdict(trusted=[0, 0, 0]).needs == {"length": "1e5"}


def test_far_covariances_that_are_a_fifth_off_are_caught():
    chain = Chain(32)
    run = carry_out(Experiment(chain, 100), seed=1)
    pairs = comparison.compare([run])["correlations"]
    assert pairs["exact"][0] == exact.correlation(chain, 1, 2)
    check = columns.simulated_checks(chain, [run], {}), TOLERANCE
    assert holds({"correlations": pairs}, *check)
    pairs["exact"] = np.where(pairs["j"] >= 16, 1.2, 1) * pairs["exact"]
    assert not holds({"correlations": pairs}, *check)


def test_a_new_table_cannot_be_left_out():
    with pytest.raises(ValueError, match="'new' has no independent check"):
        table_claims.claim({"new": {}}, {}, 1e-5, "")


@pytest.mark.parametrize("seed", range(4))
def test_a_run_that_misses_a_rare_distant_site_raises_no_false_alarm(seed):
    network = Network([("a", "source", 1), ("b", "a", 1)], source=Sites([0, 9e5], [1, 1e-3]))
    run, covariances = (
        carry_out(Experiment(network, 500, lags=[1]), seed),
        solve(network)["covariances"],
    )
    nodes = table(node=network.nodes) | {
        name: getattr(exact, name)(network, network.nodes)
        for name in ("variance", "excess_kurtosis")
    }
    assert holds(compare(network, run, covariances), checks(network, nodes, covariances, run), 1e-7)
