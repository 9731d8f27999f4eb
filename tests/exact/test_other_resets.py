"""Exact results for partial resets, several sources and a shared clock: right, or refused."""

import inspect

import networkx as nx
import numpy as np
import pytest
from test_relaxation import EDGES, by_generator, close

from motions import Hesitant, sigmas
from nested_resetting import (
    Brownian,
    Chain,
    Gamma,
    Network,
    Normal,
    Partial,
    Point,
    Shared,
    Sites,
    Stable,
    Uniform,
    exact,
)
from nested_resetting.errors import InputError
from nested_resetting.simulation import sample

TWO = [*EDGES, ("b", "source", 0.3)]
SOURCES, D = {"a": Normal(-2, 0.5), "b": Uniform(1, 4)}, {"a": 1, "b": 0.5, "c": 2}


def test_the_values_of_an_independent_calculation():
    found = exact.covariance(Chain(3, jump=Partial(0.5)), [1, 1, 2, 2, 3], [1, 2, 2, 3, 3])
    assert close(found, [8 / 3, 4 / 3, 40 / 9, 23 / 9, 158 / 27])
    sources = {"a": Point(-1), "c": Point(1)}
    path = Network.from_graph(nx.path_graph("abc"), ["a", "c"], source=sources)
    assert exact.moment(path, list("abc"), 1) == pytest.approx([-0.5, 0, 0.5])
    assert close(exact.covariance(path, list("abcaa"), list("abcbc")), [3.75, 5, 3.75, 2.5, 1.25])


@pytest.mark.parametrize(
    "model",
    [
        Chain(3, 0.7, 1.9, Sites([-1, 4], [3, 1]), 0.2, motion=Brownian(0.5, 2), jump=Partial(0.3)),
        Network(
            [("z", "y", 3), ("y", "x", 1), ("z", "x", 2), ("x", "source", 1)], jump=Partial(0.01)
        ),
        Network(TWO, D, SOURCES),
        Network(TWO, D, SOURCES, 0.3, motion=Brownian(0.8, 0.4)),
        Network(TWO, D, SOURCES, 0.3, motion=Brownian(0.8, 0.4), jump=Partial(0.6)),
        Network([*TWO, ("b", "c", 1e6)], D, SOURCES, jump=Partial(0.9)),
    ],
)
@pytest.mark.parametrize("time", [1e-6, 1.7, None])
def test_means_and_covariances_agree_with_the_generator(model, time):
    nodes, at = np.array(model.nodes), time or 1e6
    (means, matrix), lagged = by_generator(model, at), by_generator(model, at, 0.8)[1]
    assert close(exact.moment(model, nodes, 1, time=time), means)
    assert close(exact.moment(model, nodes, 2, time=time), matrix.diagonal() + means**2)
    assert close(exact.variance(model, nodes[1], time=time), matrix[1, 1])
    assert close(exact.covariance_matrix(model, time=time), matrix, 1e-8)
    assert close(exact.covariance(model, nodes[:, None], nodes, lag=0.8, time=time), lagged, 1e-8)
    stds = np.sqrt(matrix.diagonal())
    assert close(
        exact.correlation(model, nodes, nodes[0], time=time), matrix[0] / stds / stds[0], 1e-8
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "graph",
    [
        nx.barabasi_albert_graph(200, 3, seed=1),
        nx.cycle_graph(200),
        nx.gn_graph(2000, seed=1).reverse(),
        nx.path_graph(2000, nx.DiGraph),
    ],
    ids=["scale-free", "ring", "tree", "chain"],
)
def test_large_networks_obey_their_equations(graph):
    sources, f, rng = {0: Point(-1), 5: Normal(2, 1)}, 0.4, np.random.default_rng(1)
    nx.set_edge_attributes(graph, {edge: rng.uniform(0.5, 2) for edge in graph.edges}, "weight")
    direction = "influences" if graph.is_directed() else None
    model = Network.from_graph(graph, [0, 5], direction, source=sources, jump=Partial(f))
    c, m = exact.covariance_matrix(model), exact.moment(model, model.nodes, 1)
    (rates, hearing), v, places = model.wiring.dense(), c.diagonal(), model.indices([0, 5])
    flow = f * (rates - np.diag(model.wiring.total_rates)) @ c
    gain = 2 + f**2 * (rates * (v + v[:, None] - 2 * c + (m - m[:, None]) ** 2)).sum(axis=1)
    gain[places] += f**2 * hearing[places] * (v[places] + [0, 1] + (m[places] - [-1, 2]) ** 2)
    assert np.abs(flow + flow.T + np.diag(gain)).max() < 1e-9 * v.max()
    last = model.nodes[-1]
    early = exact.covariance(model, [last, 5], 5, time=2, lag=0.5)
    assert np.all((early >= 0) & (early < exact.variance(model, 5)))


def test_one_particle_with_a_shared_poisson_clock_has_its_usual_law():
    edges = [("a", "source", 1.5), ("a", "b", 0.5), ("b", "a", 2)]
    for model in (Chain(2, 0.7, 1.9, Normal(1, 1), clock=Shared()), Network(edges, clock=Shared())):
        x = sample(model, 100_000, 1)
        assert sigmas(x**4, exact.moment(model, model.nodes, 4)) < 4.5
    chain = Chain(2, 0.7, 1.9, Normal(1, 1), 0.5, clock=Shared())
    y = sample(chain, 100_000, 1) - 1
    assert sigmas(y[:, :, None] * y[:, None], exact.covariance_matrix(chain)) < 4.5


MOMENTS = {"moment", "variance"}
PAIRS = {"covariance", "correlation", "covariance_matrix", "correlation_matrix"}
SINGLE = {*MOMENTS, "density", "excess_kurtosis", "accumulation_time"}


@pytest.mark.parametrize(
    ("model", "named", "known"),
    [
        (Chain(3, jump=Partial(0.5)), "Partial", MOMENTS | PAIRS),
        (Network(TWO, jump=Partial(0.5)), "Partial", MOMENTS | PAIRS),
        (Network(TWO, source=SOURCES), "several sources", MOMENTS | PAIRS | {"log_correlation"}),
        (Chain(3, clock=Shared()), "Shared", SINGLE | PAIRS | {"log_correlation"}),
        (Network.chain([1, 1], clock=Shared()), "Shared", SINGLE),
        (Chain(3, clock=Shared(Gamma(2))), "Shared", set()),
        (Chain(3, clock=Shared(), jump=Partial(0.5)), "Shared", set()),
        (Chain(3, clock=Gamma(2), jump=Partial(0.5)), "Partial", set()),
        (Chain(3, motion=Stable(1.5), jump=Partial(0.5)), "Partial", set()),
        (Network(TWO, source=SOURCES, clock=Gamma(2)), "several sources", set()),
        (Chain(3, jump=Hesitant()), "Hesitant", set()),
    ],
)
@pytest.mark.parametrize("name", sorted({*exact.__all__} - {"meeting_probability"}))
def test_every_other_result_is_refused_by_name(model, named, known, name):
    function, (n, m) = getattr(exact, name), model.nodes[:2]
    given = {"model": model, "chain": model, "n": n, "m": m, "x": 0.5, "order": 2, "target": 1}
    takes = inspect.signature(function).parameters
    arguments = {key: value for key, value in given.items() if key in takes}
    for option in [{}, *({key: 1.0} for key in ("time", "lag") if key in takes)]:
        if name in known and not (option and model.clock.is_shared and name in PAIRS):
            assert not np.isnan(function(**arguments, **option)).any()
        else:
            with pytest.raises(InputError, match=named):
                function(**arguments, **option)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: exact.moment(Chain(3, jump=Partial(0.5)), 1, 4), "order 4.*Partial"),
        (lambda: exact.moment(Network(TWO, source=SOURCES), "a", 3), "order 3.*several"),
        (lambda: exact.variance(Chain(10**7, jump=Partial(0.5)), 10**7), "at most 3,000 nodes"),
        (
            lambda: exact.variance(
                Network.from_graph(nx.cycle_graph(401), 0, jump=Partial(0.5)), 1
            ),
            "with cycles.*at most 400 nodes",
        ),
    ],
)
def test_higher_moments_and_large_sizes_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
