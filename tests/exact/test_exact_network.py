from itertools import combinations_with_replacement, product

import mpmath as mp
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.linalg import expm

from models import FEEDBACK, SOURCES, as_network, scales
from nested_resetting import Chain, Network, exact


@st.composite
def networks(draw):
    """Five nodes whose rates span six decades, with or without cycles."""
    rates = {(n, draw(st.integers(0, n - 1))): draw(scales) for n in range(1, 6)}
    more = st.tuples(st.integers(1, 5), st.integers(0, 5)).filter(lambda ends: ends[0] != ends[1])
    rates |= draw(st.dictionaries(more, scales, max_size=5))
    edges = [(n, m or "source", rate) for (n, m), rate in rates.items()]
    return Network(edges, {n: draw(scales) for n in range(1, 6)}, draw(st.sampled_from(SOURCES)))


def solved_in_high_precision(network):
    """The equations for all pairs as one dense system."""
    (rates, to_source), size = network.wiring.dense(), len(network.nodes)
    place = {pair: k for k, pair in enumerate(combinations_with_replacement(range(size), 2))}
    with mp.workdps(100):
        system, gain = mp.zeros(len(place)), mp.zeros(len(place), 1)
        for (i, k), row in place.items():
            for mover, other in {(i, k), (k, i)}:
                system[row, row] += mp.fsum([*rates[mover], to_source[mover]])
                for parent in range(size):
                    pair = (parent, parent) if i == k else tuple(sorted((parent, other)))
                    system[row, place[pair]] -= rates[mover, parent]
            if i == k:
                gain[row] = 2 * network.wiring.diffusion[i] + to_source[i] * network.source.variance
        c = mp.lu_solve(system, gain)
    return np.array(
        [[float(c[place[min(i, k), max(i, k)]]) for k in range(size)] for i in range(size)]
    )


def test_the_worked_example():
    still = [4.9583333333, 3.3211894954, 3.1152162719, 3.3211894954, 5.4583333333, 3.5087967731]
    lagged = [2.9682545907, 2.1017857938, 2.2462916808, 3.5589079551, 3.6213752968, 2.9290826710]
    pairs = list(product("ab", "abc"))
    assert [exact.covariance(FEEDBACK, *pair) for pair in pairs] == approx(still, abs=1e-10)
    assert [exact.covariance(FEEDBACK, *pair, lag=0.5) for pair in pairs] == approx(
        lagged, abs=1e-10
    )
    assert exact.covariance(FEEDBACK, "a", "b", lag=-0.5) == approx(lagged[3])


@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_a_uniform_chain_as_a_network_reproduces_the_paper(source):
    chain = Chain(12, 0.7, 1.9, source)
    network, x = as_network(chain), np.array([-9.0, -2.0, 0.0, 0.3, 5.0])
    for ask in (
        exact.covariance_matrix,
        lambda model: [exact.density(model, n, x) for n in (1, 2, 12)],
        lambda model: [exact.moment(model, 7, order) for order in (2, 4, 6)],
        lambda model: [exact.excess_kurtosis(model, n) for n in (1, 12)],
        lambda model: exact.log_correlation(model, 1, 12),
        lambda model: [exact.covariance(model, 9, 4, lag=lag) for lag in (-1.0, 0.3, 4.0)],
    ):
        np.testing.assert_allclose(ask(network), ask(chain), rtol=1e-10)


@given(networks())
def test_rates_that_span_six_decades_stay_accurate(network):
    expected = solved_in_high_precision(network)
    scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
    assert np.abs((exact.covariance_matrix(network) - expected) / scale).max() < 1e-10


@pytest.mark.parametrize("node", FEEDBACK.nodes)
def test_a_marginal_density_has_the_moments_of_its_node(node):
    x = np.linspace(-90, 90, 1801)
    density = exact.density(FEEDBACK, node, x)
    for order in (0, 2, 4, 6):
        assert np.trapezoid(density * x**order, x) == approx(exact.moment(FEEDBACK, node, order))


@pytest.mark.parametrize(("size", "cycles"), [(2000, False), (300, True), (700, True)])
def test_large_networks_solve_their_equations(size, cycles):
    rng = np.random.default_rng(1)
    links = {(n, int(rng.integers(n))) for n in range(1, size + 1) for _ in range(2)}
    links |= {(n, int(rng.integers(n + 1, size + 1))) for n in range(1, size * cycles)}
    network = Network([(n, m or "source", rng.uniform(0.1, 10)) for n, m in sorted(links)])
    c = exact.covariance_matrix(network)
    drift = (network.wiring.dense()[0] - np.diag(network.wiring.total_rates)) @ c
    assert np.abs(np.triu(drift + drift.T, 1)).max() < 1e-10 * c.max()


def test_cycles_that_trap_values_for_thirty_decades_stay_accurate():
    def trap(name, exit_to):
        ladder = [(f"{name}{k}", f"{name}{k + 1}", 1e3) for k in range(4)]
        return [*ladder, *((b, a, 1e-3) for a, b, _ in ladder), (f"{name}0", exit_to, 1e-3)]

    network = Network(trap("a", "source") + trap("b", "a4"))
    np.testing.assert_allclose(
        exact.covariance_matrix(network), solved_in_high_precision(network), rtol=1e-9
    )


@pytest.mark.filterwarnings("ignore:the graph")
def test_lags_of_a_large_network_are_the_same_by_rows_by_columns_and_densely():
    graph = nx.gnp_random_graph(400, 0.02, seed=1, directed=True)
    network = Network.from_graph(graph, [0, 1], "copies", drop_unreachable=True)
    drift = network.wiring.dense()[0] - np.diag(network.wiring.total_rates)
    expected, first = expm(0.7 * drift) @ exact.covariance_matrix(network), network.nodes[0]
    assert exact.covariance(network, network.nodes, first, lag=0.7) == approx(expected[:, 0], 1e-10)
    assert exact.covariance(network, first, network.nodes, lag=0.7) == approx(expected[0], 1e-10)


def test_a_long_two_way_chain_solves_its_equations():
    network = Network.from_graph(nx.path_graph(150), hears_source=0)
    c = exact.covariance_matrix(network)
    drift = (network.wiring.dense()[0] - np.diag(network.wiring.total_rates)) @ c
    assert np.abs(np.triu(drift + drift.T, 1)).max() < 1e-11 * c.max()
    assert exact.variance(network, 0) == approx(2 * 150)


def test_the_memory_time_follows_the_slowest_link():
    slow = Network([("a", "source", 1e3), ("b", "a", 1e-3), ("c", "b", 1)])
    assert 1e3 * np.log(1e9) < slow.memory_time < 2e3 * np.log(1e9)
