"""One rule says which error bars are trusted, and a verdict says what it has resolved."""

import warnings

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from nested_resetting import Chain, Network, exact
from nested_resetting.judging.evidence import student_test
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.trust import of_probabilities
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.simulation.reproduction import one_seed
from nested_resetting.studies.network import simulations
from nested_resetting.studies.network.claims import claims
from nested_resetting.studies.network.tables import compare, evaluate, solve
from studies_in_process import network_claims, verdicts_on

# Once in a million resets, "prey" copies a node that has strayed very far.
EDGES = [("calm", "source", 1), ("next", "calm", 2), ("wild", "source", 1e-4)]
RARE = Network([*EDGES, ("prey", "calm", 1), ("prey", "wild", 1e-6)], 0.7)
DEFAULTS = {"resets": 8e6, "max_separation": None}


def drawn(count, seed):
    interval = Experiment(RARE, 1, backward=True).grid.interval
    return carry_out(Experiment(RARE, count * interval, backward=True), seed)


def warns(ask, *nodes):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        ask(*nodes)
    return bool(said)


def test_the_warnings_the_tables_and_the_claims_follow_one_rule():
    run = drawn(20_000, seed=1)
    tables = compare(RARE, run, **solve(RARE))
    for name, ends in (("variance", 1), ("excess_kurtosis", 1), ("correlations", 2)):
        rows, ask = tables[name], getattr(run, name.replace("correlations", "correlation"))
        nodes = zip(*(rows[end] for end in ("node", "other")[:ends]), strict=True)
        assert rows["trusted"].tolist() == [not warns(ask, *each) for each in nodes]
    assert tables["variance"]["node"][~tables["variance"]["trusted"]].tolist() == ["prey"]
    assert abs(tables["excess_kurtosis"]["exact"][-1]) > 100
    found = verdicts_on(network_claims(run))["variance_simulated"]
    assert (found.verdict, found.comparisons, found.out_of) == ("inconclusive", 3, 4)
    assert "Of 4 comparisons, 3" in found.finding and "'prey' copies 'wild'" in found.advice


def test_trust_does_not_depend_on_the_distance_to_the_exact_value():
    run = drawn(4000, seed=1)
    before = compare(RARE, run, **solve(RARE))["variance"]["trusted"]
    run.sums.powers[..., 1] *= 3
    assert compare(RARE, run, **solve(RARE))["variance"]["trusted"].tolist() == before.tolist()


def test_rounding_does_not_decide_whether_thirty_counts_are_enough():
    trials = np.arange(60, 5000)
    assert (of_probabilities(30 / trials, trials) <= 1).all()
    assert (of_probabilities(1 - 29 / trials, trials) > 1).all()


def test_rows_that_are_only_just_trusted_scatter_as_their_error_bars_say():
    runs = [carry_out(Experiment(Chain(2, 0.7, 1.3), 3000), seed) for seed in range(150)]
    assert 0.5 < runs[0].trust.of_moments(np.arange(2), 2).factor.max() <= 1
    found = [run.variance([1, 2]) - exact.variance(run.model, [1, 2]) for run in runs]
    assert np.std([each.value / each.error for each in found], axis=0) == approx([1, 1], abs=0.25)


def test_a_claim_that_is_decided_in_part_says_which_part_holds():
    network = Network(EDGES[:2])
    run = carry_out(Experiment(network, 1.5e6, lags=[1]), seed=1)
    found = verdicts_on(network_claims(run))["moments_simulated"]
    assert found.verdict == "inconclusive"
    assert "all those for order 1, order 2, order 3 and order 4" in found.finding
    assert "still undecided for order 5 and order 6" in found.finding


@pytest.mark.parametrize(("size", "least", "most"), [(1, 0.45, 0.6), (2, 0.99, 1)])
def test_a_fault_as_large_as_the_resolution_is_noticed_as_often_as_stated(size, least, most):
    def verdict(value, error):
        test = student_test(Estimate(value, error), 1.0, 32, 1.0)
        return verdicts_on([Claim("own", "none", "", "", test)])["own"]

    right = verdict(1.001, 0.001)
    assert "to 0.42 %." in right.finding and "1.0010 ± 0.0010" in right.finding
    batches = np.random.default_rng(0).normal(
        1 + size * right.resolution, 0.001 * 32**0.5, (600, 32)
    )
    words = [verdict(each.mean(), each.std(ddof=1) / 32**0.5).verdict for each in batches]
    assert least <= words.count("fails") / len(words) <= most


@pytest.mark.parametrize("resets", [1e3, 8e6])
def test_a_simulation_that_cannot_end_is_skipped_and_the_claims_say_why(resets, capsys):
    trap = Network([("a", "source", 1e-6), ("b", "a", 1e6), ("a", "b", 1e6)])
    given = DEFAULTS | {"resets": resets}
    schedule = simulations.make_schedule("trap", trap, **given)["schedule"]
    assert "The simulation is skipped" in capsys.readouterr().err
    run, covariances = (
        one_seed(simulations.steady_state(trap, schedule), 1),
        solve(trap)["covariances"],
    )
    tables = evaluate(trap, covariances) | compare(trap, run, covariances)
    assert tables["nodes"]["variance"] == approx(4e6) and not len(tables["variance"]["node"])
    verdicts = verdicts_on(claims(trap, run, [run], tables, covariances))
    assert verdicts.pop("tables_second_route").verdict == "holds"
    assert len(verdicts) == 6 and {each.verdict for each in verdicts.values()} == {"inconclusive"}
    assert all("skipped" in each.advice and not each.needs for each in verdicts.values())


def test_the_karate_club_gets_enough_draws_to_decide_its_kurtoses():
    """With a fifth of these draws, the kurtoses were trusted, but resolved only to 17 %."""
    experiment = simulations.experiment_for(
        Network.from_graph(nx.karate_club_graph(), 0), **DEFAULTS
    )
    assert experiment.backward and experiment.grid.batches * experiment.grid.batch_size >= 200_000
