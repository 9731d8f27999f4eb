"""A dict, a Series, a set, a string or a generator is taken as it was meant, or refused."""

import multiprocessing
import pickle

import numpy as np
import pandas as pd
import pytest

from models import FEEDBACK, SOURCES
from nested_resetting import Chain, Network, Sites, exact
from nested_resetting.linalg.elimination import Trapped
from nested_resetting.simulation import first_passage, pool, sample, simulate, trajectory

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RING = pd.DataFrame({"source": [0, 1, 32, 33], "target": [1, 32, 33, 0]})


def listeners(given):
    network = Network.from_graph(RING, given, "both")
    return {node: rate for node, copies, rate in network.edges if copies == "source"}


@pytest.mark.parametrize("kind", [list, tuple, set, iter, np.array, pd.Series, pd.Index])
@pytest.mark.parametrize("nodes", [[32, 33], ["32", "33"]])
def test_listeners_are_the_values_of_any_list(kind, nodes):
    assert list(listeners(kind(nodes)).items()) == [("32", 1), ("33", 1)]


@pytest.mark.parametrize("kind", [dict, pd.Series])
@pytest.mark.parametrize("rates", [{32: 2.0, 33: 0.5}, {"32": 2, "33": 5}])
def test_or_rates_by_node(kind, rates):
    assert listeners(kind(rates)) == {str(node): rate for node, rate in rates.items()}


@pytest.mark.parametrize("given", [RING.source[2:], pd.Series([32.0, 33.0]), RING.source > 1])
def test_a_series_that_may_be_either_is_refused(given):
    with pytest.raises(ValueError, match="tolist"):
        listeners(given)


def test_an_adjacency_frame_goes_by_its_labels():
    frame = pd.DataFrame([[0, 2, 0], [0, 0, 3], [0, 0, 0]], list("abc"), list("abc"))
    expected = {("b", "a", 2), ("c", "b", 3), ("a", "source", 1)}
    for data in (
        frame,
        frame.iloc[::-1],
        frame[["c", "a", "b"]],
        frame.loc[["a", "b"], ["b", "c"]],
    ):
        assert set(Network.from_graph(data, "a", "influences").edges) == expected


def test_an_unnamed_frame_of_three_edges_is_not_taken_for_a_matrix():
    frame = pd.DataFrame([(0, 1, 2.0), (1, 2, 3.0), (2, 3, 4.0)])
    with pytest.raises(ValueError, match=r"3 edges, or an adjacency matrix.*columns \(1, 2\)"):
        Network.from_graph(frame, 0, "influences")
    edges = Network.from_graph(frame, 0, "influences", columns=(1, 2)).edges
    assert edges == (("1", "0", 2), ("2", "1", 3), ("3", "2", 4), ("0", "source", 1))


@pytest.mark.parametrize(
    "weights",
    [{2: 0.1, 1: 0.9}, pd.Series({2: 0.1, 1: 0.9}), pd.Series([0.9, 0.1]), iter([0.9, 0.1])],
)
def test_weights_of_sites_go_by_their_labels_if_they_have_any(weights):
    assert Sites([1, 2], weights) == Sites([1, 2], [0.9, 0.1])


CHAIN, EDGE = Chain(3), ("a", "source", 1)
TAKES_A_LIST = {
    "positions": lambda given: Sites(given, [1, 2]).positions,
    "weights": lambda given: Sites([5, 6], given).weights,
    "n": lambda given: exact.variance(CHAIN, given),
    "node": lambda given: exact.variance(Network([(1, "source", 1), (2, 1, 1)]), given),
    "x": lambda given: exact.density(CHAIN, 1, given),
    "order": lambda given: exact.moment(CHAIN, 1, given),
    "time": lambda given: exact.variance(CHAIN, 1, time=given),
    "lag": lambda given: exact.covariance(CHAIN, 1, 2, lag=given),
    "j": lambda given: exact.meeting_probability(3, given, 1),
    "target": lambda given: exact.mean_first_passage(CHAIN, 1, given),
    "lags": lambda given: simulate(CHAIN, 100, 1, lags=given).experiment.lags,
    "run's n": lambda given: simulate(CHAIN, 100, 1).variance(given).value,
    "nodes": lambda given: sample(CHAIN, 2, 1, nodes=given),
    "awaited": lambda given: first_passage(CHAIN, 1, 2, 1, nodes=given),
    "columns": lambda given: Network.from_graph(RING, 0, "copies", columns=given).edges,
}


@pytest.mark.parametrize("name", TAKES_A_LIST)
def test_no_other_container_gives_another_result_than_the_list(name):
    call = TAKES_A_LIST[name]
    np.testing.assert_equal(call(pd.Series([2, 1])), call([2, 1]))
    for given in ({2: 7, 1: 8}, {2, 1}, "21", b"\2\1", iter([2, 1])):
        try:
            found = call(given)
        except ValueError:
            continue
        np.testing.assert_equal(found, call([2, 1]), repr(given))


@pytest.mark.parametrize(
    "call",
    [
        lambda: Network({EDGE[:2]: 1}),
        lambda: Network([dict(enumerate(EDGE))]),
        lambda: Network([EDGE], pd.Series([2.0])),
        lambda: Network(pd.DataFrame([EDGE])),
        lambda: Sites([1, 2], {3: 1, 4: 1}),
        lambda: pool({"a": simulate(CHAIN, 100, 1)}),
    ],
)
def test_what_has_no_clear_meaning_is_refused(call):
    with pytest.raises(ValueError):
        call()


def test_a_bad_edge_comes_back_from_another_process():
    with multiprocessing.get_context("spawn").Pool(1) as workers:
        result = workers.apply_async(Network, [[EDGE, ("b", "b", 1)]])
        with pytest.raises(ValueError, match="edge 2: 'b' copies itself"):
            result.get(timeout=120)


def test_every_error_model_and_result_can_be_pickled():
    def again(value):
        return pickle.loads(pickle.dumps(value))

    assert str(again(Trapped())) == str(Trapped())
    run, path = simulate(FEEDBACK, 1e4, 1), trajectory(FEEDBACK, 5, 1, 1)
    for value in (CHAIN, FEEDBACK, *SOURCES, run.variance("a"), run.density("a")):
        assert again(value) == value
    assert again(run).covariance("a", "b") == run.covariance("a", "b")
    assert again(FEEDBACK).edges == FEEDBACK.edges and (again(path).copied == path.copied).all()
