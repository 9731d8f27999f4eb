"""Networks beyond the reach of dense matrices, and chosen nodes."""

import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from models import FEEDBACK, weighted
from nested_resetting import Chain, Network, Uniform, exact, progress
from nested_resetting.exact.networks import network_node
from nested_resetting.exact.one_particle import bin_probabilities
from nested_resetting.linalg import node_equations
from nested_resetting.model import edges, model_from
from nested_resetting.reading.formats import edge_list
from nested_resetting.simulation import first_passage, sample

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def large():
    return Network.from_graph(nx.barabasi_albert_graph(12_000, 3, seed=1), range(0, 12_000, 40))


def test_a_long_two_way_chain_has_its_closed_form():
    """Link k carries all that the nodes beyond it gather."""
    size = 30_000
    network = Network.from_graph(nx.path_graph(size), 0)
    expected = np.cumsum(2.0 * np.arange(size, 0, -1))
    np.testing.assert_allclose(exact.variance(network, range(size)), expected, rtol=1e-10)


def test_a_large_network_that_is_too_stiff_is_right_or_refused():
    network = weighted(nx.barabasi_albert_graph(6000, 2, 1), 38)
    with pytest.raises(ValueError, match="differ too widely"):
        exact.variance(network, 5)


def test_what_takes_a_dense_matrix_is_refused_and_points_to_sample(large):
    for call in (
        exact.covariance_matrix,
        lambda n: exact.covariance(n, 1, 2),
        lambda n: exact.density(n, 1, 0),
    ):
        with pytest.raises(ValueError, match=r"sample\(.*nodes="):
            call(large)
    assert exact.covariance(large, 1, 1) == exact.variance(large, 1)


def test_a_pair_with_few_nodes_upstream_needs_only_those():
    chain = Network([(k, k - 1 or "source", 1) for k in range(1, 20_000)])
    assert exact.covariance(chain, 2, 3, lag=[0, 1]) == approx(
        exact.covariance(Chain(3), 2, 3, lag=[0, 1])
    )


def test_a_large_network_is_described_whole(large):
    again = model_from(json.loads(json.dumps(large.describe())))
    assert again == large and again.edges == large.edges
    assert replace(FEEDBACK, copy_noise=1).diffusion == FEEDBACK.diffusion


@pytest.mark.parametrize("gap", [" ", ",", "\t"])
def test_the_bulk_of_a_file_is_read_as_its_top_is(gap, tmp_path, monkeypatch):
    rows = [gap.join([f"n{k}", f"n{k // 2}", f"{k % 7 + 0.5}"]) for k in range(1, 400)]
    rows[200:200] = ["# a remark", "", f'"n 0"{gap}n1{gap}2']
    (path := tmp_path / "edges").write_text("\n".join(rows))
    whole = Network.from_file(path, "n0", "both")
    monkeypatch.setattr(edge_list, "_CHUNK", 500)
    assert Network.from_file(path, "n0", "both") == whole
    for cells, cause in (
        ("a b x", "must be a number"),
        ("a b -1", "must be positive"),
        ("a b", "missing"),
        ("a b 1 2", "more cells"),
        ("a b nan", "must be a number"),
    ):
        path.write_text("\n".join([*rows[:350], cells.replace(" ", gap), *rows[350:]]))
        with pytest.raises(ValueError, match=f"row 351: .*{cause}"):
            Network.from_file(path, "n0", "both")
    monkeypatch.setattr(edges, "MAX_NODES", 300)
    with pytest.raises(ValueError, match=r"row 30\d: the limit is 300 nodes"):
        Network.from_file(path, "n0", "both")


def test_chosen_nodes_have_the_exact_covariances_in_the_order_given():
    network, nodes = weighted(nx.karate_club_graph(), 1, copy_noise=0.3), [33, 2, 16, 2]
    draws = sample(network, 40_000, seed=1, nodes=nodes)
    expected = exact.covariance(network, np.array(nodes)[:, None], nodes)
    products = draws[:, :, None] * draws[:, None, :]
    assert np.all(np.abs(products.mean(axis=0) - expected) < 4.5 * products.std(axis=0) / 200)
    assert np.array_equal(
        sample(FEEDBACK, 9, 1, nodes=["c", "b", "a"]), sample(FEEDBACK, 9, 1)[:, ::-1]
    )


def test_chosen_nodes_can_be_drawn_from_a_model_of_any_size(large):
    for model, node in ((large, 11_999), (Chain(10**6), 5)):
        squares = sample(model, 10_000, seed=1, nodes=[node])[:, 0] ** 2
        assert squares.mean() == approx(exact.variance(model, node), abs=4.5 * squares.std() / 100)


def test_a_trial_ends_when_the_chosen_have_arrived():
    times = first_passage(Chain(6), 2, 200_000, seed=1, nodes=[2, 1])
    expected = exact.mean_first_passage(Chain(2), [2, 1], 2)
    assert np.all(np.abs(times.mean(axis=0) - expected) < 4.5 * times.std(axis=0) / 200_000**0.5)
    assert np.isfinite(first_passage(Chain(32), 25, 20, seed=1, nodes=[32])).all()
    with pytest.raises(ValueError, match="nodes"):
        first_passage(Chain(32), 25, 1000, seed=1)


def test_a_long_calculation_gives_its_estimate_first_and_then_its_progress(monkeypatch, caplog):
    monkeypatch.setattr(progress, "LONG", 0)
    monkeypatch.setattr(progress, "EVERY", 0)
    for call in (exact.covariance_matrix, lambda network: sample(network, 100, 1)):
        caplog.clear()
        call(weighted(nx.cycle_graph(71), 1))
        assert "will take roughly" in caplog.messages[0] and "After" in caplog.messages[-1]


def test_the_densities_of_a_slow_network_need_no_elimination(monkeypatch):
    network = weighted(nx.lollipop_graph(30, 180), 2)
    last = network.nodes[-1]
    bounds = exact.variance(network, last) ** 0.5 * np.array([0.1, 0.5, 2, 4])
    expected = -np.diff(network_node.displacement(network, network.index(last)).tail(bounds))
    monkeypatch.setattr(node_equations, "Elimination", None)
    assert bin_probabilities(network, last, bounds) == approx(expected, abs=1e-9)


def test_sparse_transforms_give_the_entropy_production_of_eliminated_ones(monkeypatch):
    options = {"source": Uniform(-1, 1), "copy_noise": 0.1}
    networks = [weighted(nx.petersen_graph(), 4, **options) for _ in range(2)]
    eliminated = exact.entropy_production(networks[0])
    monkeypatch.setattr(node_equations, "_ALWAYS_DENSE_WITH_LOSS", 0)
    assert exact.entropy_production(networks[1]) == approx(eliminated, rel=1e-9)
