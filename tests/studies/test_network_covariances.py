"""A network's covariance matrix is solved for once, and the check does not take it on trust."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from models import FEEDBACK
from nested_resetting import Network, Point, exact
from nested_resetting.exact.networks import network_pair
from nested_resetting.judging.verdict import Effort, judge
from nested_resetting.linalg.pairs import choice
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.studies.network.claims import claims
from nested_resetting.studies.network.tables import compare, evaluate, solve

NETWORK = replace(FEEDBACK, source=Point(0))


@pytest.fixture(scope="module")
def run():
    return carry_out(Experiment(NETWORK, 1e4, lags=[0.5, 2]), seed=1)


def tables_from(run, covariances):
    return evaluate(NETWORK, covariances) | compare(NETWORK, run, covariances)


def verdict_on(tables, run, covariances):
    verdicts = judge(claims(NETWORK, run, [run], tables, covariances), Effort("", 1, 1e9))
    return next(each.verdict for each in verdicts if each.id == "tables_second_route")


def test_all_steps_together_solve_once(run, monkeypatch):
    solves, real = [], choice.solve
    monkeypatch.setattr(choice, "solve", lambda equations: solves.append(1) or real(equations))
    network_pair.covariance_matrix.cache_clear()
    covariances = solve(NETWORK)["covariances"]
    network_pair.covariance_matrix.cache_clear()  # each job is a process of its own
    covariances.flags.writeable = False
    assert verdict_on(tables_from(run, covariances), run, covariances) == "holds"
    assert len(solves) == 1


def test_the_tables_hold_what_the_library_gives(run):
    rows = compare(NETWORK, run, **solve(NETWORK))["lagged_correlations"]
    expected = exact.correlation(NETWORK, rows["node"], rows["other"], lag=rows["lag"])
    assert rows["exact"] == approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    "places", [np.s_[[0, 2], [2, 0]], np.s_[2, 0], np.s_[1, 1], np.s_[:]], ids=str
)
def test_a_wrong_matrix_fails_the_check_although_all_tables_follow_from_it(run, places):
    wrong = solve(NETWORK)["covariances"]
    wrong[places] *= 1.0001
    assert verdict_on(tables_from(run, wrong), run, wrong) == "fails"


def test_a_network_too_large_for_pairs_has_an_empty_matrix():
    tree = Network([(k, k // 2 or "source", 1) for k in range(1, 5002)])
    assert solve(tree)["covariances"].size == 0
