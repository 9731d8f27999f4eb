"""Each solver for single nodes, against an independent one, on a network that is given to it."""

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.sparse import diags_array
from scipy.sparse.linalg import spsolve

from models import weighted
from nested_resetting import Network, exact
from nested_resetting.linalg import node_equations
from nested_resetting.linalg.elimination import Elimination
from nested_resetting.linalg.forecast import Forecast
from nested_resetting.linalg.iteration import SparseSystem
from nested_resetting.linalg.node_equations import NodeEquations

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SCALE_FREE, LATTICE = nx.barabasi_albert_graph(1200, 4, 1), nx.grid_2d_graph(35, 35)


def tree_with_links(size, links):
    graph = nx.random_labeled_tree(size, seed=1)
    graph.add_edges_from(nx.gnm_random_graph(size, links, seed=1).edges)
    return graph


def plane_with_a_hub(side):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    graph.add_edges_from(("hub", node) for node in range(0, side**2, 37))
    return graph


def factorised_plainly(wiring, gain):
    system = (diags_array(wiring.total_rates) - wiring.sparse()).tocsc()
    return spsolve(system, gain, "MMD_AT_PLUS_A")


@pytest.mark.parametrize("loss", [None, 1e-3])
@pytest.mark.parametrize(
    ("graph", "decades", "solver"),
    [
        (SCALE_FREE, 0, "iteration"),
        (SCALE_FREE, 4, "iteration"),
        (SCALE_FREE, 16, "factorisation"),  # after iteration has used up its steps
        (LATTICE, 0, "factorisation"),
        (LATTICE, 12, "factorisation"),
    ],
)
def test_sparse_solves_agree_with_the_elimination(graph, decades, solver, loss):
    wiring = weighted(graph, decades).wiring
    gain = np.random.default_rng(0).uniform(1, 9, wiring.size)
    solution, (rates, leak) = NodeEquations(wiring).solve(gain, loss), wiring.dense()
    assert solution.solver == solver
    expected = Elimination(rates, leak + (loss or 0)).solve(gain)
    np.testing.assert_allclose(solution.values, expected, rtol=1e-10)


def test_the_elimination_is_used_for_a_small_network_and_agrees_with_superlu():
    wiring = weighted(nx.barabasi_albert_graph(300, 4, 1), 2).wiring
    solution = NodeEquations(wiring).solve(np.ones(300))
    assert solution.solver == "elimination"
    np.testing.assert_allclose(solution.values, factorised_plainly(wiring, np.ones(300)), 1e-10)


def test_the_elimination_takes_over_where_the_sparse_solvers_give_up():
    """On a two-way chain, the link into node k carries all that the nodes from k on gather."""
    graph = nx.path_graph(1200)
    network = weighted(graph, 38)
    rates = np.array([1, *(weight for *_, weight in graph.edges(data="weight"))])
    solution = NodeEquations(network.wiring).solve(np.ones(1200))
    assert solution.solver == "elimination"
    expected = np.cumsum(np.arange(1200, 0, -1) / rates)
    np.testing.assert_allclose(solution.values[network.indices(range(1200))], expected, 1e-12)


def test_a_ring_with_three_neighbours_on_each_side_has_its_fourier_series():
    """The listener gathers 2D N, and another node D N times its resistance from there more."""
    size, nodes = 21_000, np.array([0, 1, 50, 10_500])
    network = Network.from_graph(nx.watts_strogatz_graph(size, 6, 0), 0)
    half_waves = np.pi * np.arange(1, size) / size
    modes = sum(np.sin(step * half_waves) ** 2 for step in (1, 2, 3))
    expected = 2 * size + np.sin(np.outer(nodes, half_waves)) ** 2 @ (1 / modes)
    assert exact.variance(network, nodes) == approx(expected, rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "solver"),
    [
        (lambda: nx.grid_2d_graph(150, 150), "factorisation"),
        (lambda: nx.grid_graph([28, 28, 28]), "iteration"),
        (lambda: nx.random_geometric_graph(22_000, 0.013, seed=1), "factorisation"),
        (lambda: nx.watts_strogatz_graph(22_000, 6, 1e-3, seed=1), "factorisation"),
        (lambda: tree_with_links(22_000, 300), "factorisation"),
    ],
    ids=["plane", "cube", "geometric", "small world", "tree"],
)
def test_a_large_network_that_mixes_slowly_is_solved(make, solver):
    wiring = weighted(make(), 0, drop_unreachable=True).wiring
    solution = NodeEquations(wiring).solve(gain := np.ones(wiring.size))
    assert solution.solver == solver and wiring.size > 20_000
    np.testing.assert_allclose(solution.values, factorised_plainly(wiring, gain), rtol=1e-7)


@pytest.mark.parametrize(
    ("make", "least", "most"),
    [
        (lambda: nx.barabasi_albert_graph(5000, 4, 1), 1e9, 1e11),
        (lambda: plane_with_a_hub(70), 1e5, 3e8),
        (lambda: tree_with_links(5000, 50), 0, 1e7),
        (lambda: nx.star_graph(5000), 0, 1e5),
    ],
    ids=["scale-free", "plane with a hub", "tree", "star"],
)
def test_hubs_and_a_few_far_links_do_not_pass_for_a_random_graph(make, least, most):
    system = SparseSystem(weighted(make(), 0).wiring)
    assert least < Forecast.of(system.matrix).factorisation < most


def test_a_refusal_blames_the_rates_if_they_differ_widely():
    with pytest.raises(ValueError, match=r"rates, from 1\S*e-19 to \S*e\+18, differ too widely"):
        exact.variance(weighted(nx.path_graph(6000), 38), 5)


def test_a_refusal_blames_a_trap_if_the_rates_are_alike():
    """Each lineage drifts away from the source, and so needs about 2^6000 hops."""
    links = [edge for k in range(6000) for edge in ((k, k + 1, 2), (k + 1, k, 1))]
    with pytest.raises(ValueError, match="cycles trap values"):
        exact.variance(Network([(0, "source", 1), *links]), 5)


def test_a_refusal_blames_the_shape_if_no_sparse_solver_is_quick_enough(monkeypatch):
    monkeypatch.setattr(node_equations, "_MOST_WORK", 1e6)
    monkeypatch.setattr(node_equations, "_MANY_STEPS", 20)
    with pytest.raises(ValueError, match=r"mixes too slowly .* too many long-range links"):
        exact.variance(weighted(nx.watts_strogatz_graph(6000, 6, 0.01, seed=1), 0), 5)
