"""Exact results for other motions and clocks, against known values and other ways to find them."""

import inspect
import math
from dataclasses import replace

import mpmath as mp
import networkx as nx
import numpy as np
import pytest
from scipy.linalg import expm

from models import SOURCES, as_network, weighted
from motions import Age, loop
from nested_resetting import (
    Brownian,
    Chain,
    Gamma,
    Normal,
    Pareto,
    Periodic,
    Point,
    Stable,
    Uniform,
    exact,
    simulation,
)
from nested_resetting.exact.numerics.quadrature import halving, on_panels


@pytest.mark.parametrize(
    ("motion", "expected"),
    [
        (Brownian(0.5, 0), [1.5, 6.75, 2.53125, 0.1760232590]),
        (Brownian(0, 0.3), [0, 2.51953125, 0.8523697087, 0.2063315696]),
        (Brownian(0.5, 0.3), [0.9080564406, 2.6222101777, 0.9008962851, 0.2485027905]),
    ],
)
def test_drift_and_trap_have_their_reference_values(motion, expected):
    chain = Chain(3, motion=motion)
    for model in (chain, replace(as_network(chain), motion=motion)):
        found = exact.moment(model, 3, 1), exact.variance(model, 3), exact.covariance(model, 2, 3)
        assert found == pytest.approx(expected[:3], abs=1e-10)
    assert exact.density(chain, 3, 1) == pytest.approx(expected[3], abs=1e-10)


@pytest.mark.parametrize(
    ("clock", "expected"),
    [
        (Gamma(3), [4 / 3, 2, 0.1820976506]),
        (Periodic(), [1, 1, 0.1969401097]),
        (Pareto(4.5), [49 / 45, 37 / 21, 0.1932064149]),
    ],
)
def test_clocks_have_their_reference_values(clock, expected):
    chain = Chain(3, clock=clock)
    found = exact.variance(chain, 1), exact.excess_kurtosis(chain, 1), exact.density(chain, 3, 1)
    assert found == pytest.approx(expected, abs=1e-10)


def test_periodic_covariances_have_their_closed_form():
    chain = Chain(400, 3, 2, clock=Periodic())
    assert exact.covariance(chain, [1, 1, 4], [1, 2, 6]) == pytest.approx([1.5, 0.5, 1.5 * 7 / 12])
    assert exact.covariance_matrix(chain)[5, 3] == pytest.approx(1.5 * 7 / 12)
    logs = math.log(2) - math.lgamma(402) - math.log(400) / 2
    assert exact.log_correlation(chain, 1, 400) == pytest.approx(logs)


def test_levy_flights_have_their_reference_values():
    assert exact.density(Chain(3, motion=Stable(1.5)), 3, 1) == pytest.approx(
        0.1383007464, abs=1e-10
    )
    cauchy = Chain(2, 3, 2, motion=Stable(1))
    for x in (1e-9, 0.5, 1e4):  # a Cauchy law, whose width is D times an exponential age
        mixed = mp.quad(
            lambda t, x=x: 6 * mp.exp(-2 * t) * t / (x * x + 9 * t * t), [0, x, 1, 9, 40]
        )
        assert exact.density(cauchy, 1, x) == pytest.approx(float(mixed / mp.pi), rel=1e-9)
    assert exact.density(cauchy, [1, 2], 0).tolist() == [math.inf, pytest.approx(2 / (3 * math.pi))]


@pytest.mark.parametrize("source", SOURCES[1:], ids=lambda source: type(source).__name__)
@pytest.mark.parametrize(
    "changes",
    [
        {"motion": Brownian(drift=1e-15), "copy_noise": 0.3},
        {"motion": Brownian(trap=1e-15)},
        {"motion": Stable(2 - 1e-14), "copy_noise": 0.3},
        {"clock": Gamma(1 + 1e-14)},
    ],
    ids=["drift", "trap", "flight", "clock"],
)
def test_the_smallest_change_gives_the_papers_density(source, changes):
    chain, x = Chain(300, 0.7, 1.9, source, **changes), [-2, -1, 0.3, 3, 11]
    papers = Chain(300, 0.7, 1.9, source, chain.copy_noise)
    n = [[1], [300]]
    assert exact.density(chain, n, x) == pytest.approx(
        exact.density(papers, n, x), rel=1e-9, abs=1e-13
    )


@pytest.mark.parametrize(("drift", "n"), [(0.5, 1), (-30, 2), (3000, 40), (0.01, 10**6)])
def test_a_drift_tilts_the_papers_density_far_into_the_tails(drift, n):
    chain = Chain(n, 2, 3, motion=Brownian(drift))
    x = exact.moment(chain, n, 1) + exact.variance(chain, n) ** 0.5 * np.array([-4, -0.6, 0, 1, 20])
    with mp.workdps(30):
        rate = 3 + mp.mpf(drift) ** 2 / 8
        for at, found in zip(map(mp.mpf, x), exact.density(chain, n, x), strict=True):

            def log_term(t, at=at):
                return (n - 1.5) * mp.log(t) - rate * t - at**2 / (8 * t) + drift * at / 4

            peak = (n - 0.5 + mp.sqrt((n - 0.5) ** 2 + rate * at**2 / 2)) / (2 * rate)
            width, top = 1 / mp.sqrt(rate * peak + at**2 / (8 * peak)), log_term(peak)
            u = [width * k / 4 for k in range(-120, 80)]  # the trapezoid rule in ln t
            total = sum(mp.exp(log_term(peak * mp.exp(k)) - top + k) for k in u) * peak * width / 4
            scale = mp.exp(top + n * mp.log(3) - mp.loggamma(n)) / mp.sqrt(8 * mp.pi)
            assert found == pytest.approx(float(total * scale), rel=1e-9, abs=1e-280)


@pytest.mark.parametrize(
    "chain",
    [
        Chain(2, 0.7, 1.9, Uniform(-1, 3), motion=Brownian(-0.8, 0.6)),
        Chain(2, 0.7, 1.9, Normal(3, 0.5), motion=Brownian(0.8, 5)),
        Chain(2, 0.7, 1.9, Point(3), 0.4, motion=Brownian(0.8)),
        Chain(2, 0.7, 1.9, Uniform(-1, 3), 0.4, clock=Gamma(0.7)),
        Chain(2, 0.7, 1.9, Point(3), clock=Pareto(30)),
        Chain(2, 0.7, 1.9, Normal(3, 0.5), clock=Periodic()),
    ],
)
def test_the_moments_are_those_of_the_density(chain):
    outwards = halving(32, 1)
    x, weights = on_panels(np.unique(np.concatenate([-1 - outwards, [0, 1, 2], 3 + outwards])))
    moments = (weights * exact.density(chain, 2, x)) @ x[:, None] ** np.arange(5)
    assert exact.moment(chain, 2, range(5)) == pytest.approx(moments, rel=2e-7)
    central = (weights * exact.density(chain, 2, x)) @ (x[:, None] - moments[1]) ** [2, 4]
    assert exact.variance(chain, 2) == pytest.approx(central[0], rel=2e-7)
    assert exact.excess_kurtosis(chain, 2) + 3 == pytest.approx(
        central[1] / central[0] ** 2, rel=1e-6
    )


def test_moments_keep_their_digits_far_down_the_chain_and_far_from_the_origin():
    n, chain = 10**7, Chain(10**7, 2, 3, Point(-5e6), motion=Brownian(1.5))
    assert exact.moment(chain, n, [1, 2]) == pytest.approx([0, n * (4 / 3 + 0.25)], abs=1e-8)
    assert exact.moment(chain, n, 3) == pytest.approx(n * (2 * 0.125 + 6 * 2 * 1.5 / 9), rel=1e-12)
    far = replace(chain, source=Point(1e20))
    assert exact.excess_kurtosis(far, [1, n]) == pytest.approx(exact.excess_kurtosis(chain, [1, n]))
    trapped = Chain(n, 2, 3, motion=Brownian(trap=0.5))
    assert exact.variance(trapped, n) == pytest.approx(4)
    assert exact.moment(trapped, n, 8) == pytest.approx(105 * 4**4)


def test_extreme_scales_are_right_or_refused():
    wide = Chain(1, source=Uniform(0, 1e18), clock=Gamma(1 + 1e-14))
    expected = [math.exp(-1) / 2, 0.5, 1 - math.exp(-1) / 2]
    assert 1e18 * exact.density(wide, 1, [-1, 0, 1]) == pytest.approx(expected)
    for refused in (
        lambda: exact.density(Chain(1, source=wide.source, motion=Brownian(1)), 1, 0),
        lambda: exact.density(Chain(1, motion=Brownian(1e9)), 1, 0),
        lambda: exact.density(Chain(1, motion=Stable(0.05)), 1, 0),
        lambda: exact.density(Chain(1, copy_noise=1, motion=Brownian(0, 1)), 1, 0),
        lambda: exact.moment(Chain(10**7, motion=Brownian(0, 1)), 10**7, 170),
    ):
        with pytest.raises(ValueError, match=r"use simulation\.sample|too long"):
            refused()


def test_a_trapped_chain_is_the_network_that_it_is():
    chain = Chain(7, 0.7, 1.9, Normal(2, 0.5), 0.3, motion=Brownian(-0.8, 0.6))
    network, n = replace(as_network(chain), motion=chain.motion), np.arange(1, 8)
    assert exact.covariance_matrix(chain) == pytest.approx(exact.covariance_matrix(network))
    for function, more in (
        (exact.covariance, {"lag": [[[0]], [[0.4]], [[-2]]]}),
        (exact.correlation, {"lag": 1}),
        (exact.log_correlation, {}),
    ):
        expected = function(network, n[:, None], n, **more)
        assert function(chain, n[:, None], n, **more) == pytest.approx(expected, abs=1e-12)
    assert exact.moment(chain, n, [[0], [1], [2]]) == pytest.approx(
        exact.moment(network, n, [[0], [1], [2]])
    )


@pytest.mark.parametrize("nodes", [3, 70])
def test_a_trapped_network_solves_the_equations_of_its_raw_moments(nodes):
    graph = nx.barabasi_albert_graph(nodes, 2, seed=1)
    model = weighted(graph, 1, source=Normal(1, 1.5), copy_noise=0.3, motion=Brownian(-0.8, 0.6))
    (rates, to_source), totals = model.wiring.dense(), model.wiring.total_rates
    flow, means = rates - np.diag(totals + 0.6), exact.moment(model, model.nodes, 1)
    covariances = exact.covariance_matrix(model)
    raw, pushed = covariances + np.outer(means, means), to_source - 0.8
    assert flow @ means == pytest.approx(-pushed)
    change = flow @ raw + np.outer(pushed, means)
    assert np.triu(change + change.T, 1) == pytest.approx(0, abs=1e-8)
    gains = 2 - 1.6 * means + 0.09 * totals + 3.25 * to_source
    assert (flow - 0.6 * np.eye(nodes)) @ raw.diagonal() == pytest.approx(-gains)
    lagged = exact.covariance(model, model.nodes, model.nodes[1], lag=0.7)
    assert lagged == pytest.approx((expm(0.7 * flow) @ covariances)[:, 1])


def test_an_infinite_moment_is_inf_and_an_undefined_one_is_refused():
    flight, heavy = Chain(2, source=Point(3), motion=Stable(1.5)), Chain(2, clock=Pareto(3))
    assert exact.moment(flight, 2, [0, 1, 2, 4]).tolist() == [1, 3, math.inf, math.inf]
    assert exact.moment(heavy, 2, [2, 3, 4]).tolist() == [pytest.approx(8 / 3), 0, math.inf]
    assert exact.variance(flight, 1) == exact.variance(Chain(1, clock=Pareto(2)), 1) == math.inf
    assert exact.excess_kurtosis(heavy, 1) == math.inf
    for undefined in (
        lambda: exact.moment(flight, 1, 3),
        lambda: exact.moment(heavy, 1, 5),
        lambda: exact.moment(Chain(1, motion=Stable(1)), 1, 1),
        lambda: exact.moment(Chain(1, clock=Pareto(1.5)), 1, 1),
        lambda: exact.excess_kurtosis(flight, 1),
    ):
        with pytest.raises(ValueError, match="is undefined"):
            undefined()


def _run(model):
    return simulation.simulate(model, 1e4, 1).variance(model.nodes[1]).value


# Each public function that takes a model, with each argument that chooses another formula.
CALLS = {
    "density": lambda m, a, b: exact.density(m, b, 0.3),
    "density at a time": lambda m, a, b: exact.density(m, b, 0.3, time=2),
    "moment": lambda m, a, b: exact.moment(m, b, 2),
    "moment of order 4": lambda m, a, b: exact.moment(m, b, 4),
    "variance": lambda m, a, b: exact.variance(m, b),
    "variance at a time": lambda m, a, b: exact.variance(m, b, time=2),
    "accumulation_time": lambda m, a, b: exact.accumulation_time(m, b, 0.5),
    "excess_kurtosis": lambda m, a, b: exact.excess_kurtosis(m, b),
    "covariance": lambda m, a, b: exact.covariance(m, a, b),
    "covariance at a lag": lambda m, a, b: exact.covariance(m, a, b, lag=1),
    "correlation": lambda m, a, b: exact.correlation(m, a, b),
    "correlation at a lag": lambda m, a, b: exact.correlation(m, a, b, lag=1),
    "log_correlation": lambda m, a, b: exact.log_correlation(m, a, b),
    "covariance_matrix": lambda m, a, b: exact.covariance_matrix(m)[0, 1],
    "correlation_matrix": lambda m, a, b: exact.correlation_matrix(m)[0, 1],
    "mean_first_passage": lambda m, a, b: exact.mean_first_passage(
        replace(m, source=Point(0)), a, 1
    ),
    "entropy_production": lambda m, a, b: exact.entropy_production(replace(m, copy_noise=0.5)),
    "information": lambda m, a, b: exact.information(m, b),
    "simulate": lambda m, a, b: _run(m),
    "sample": lambda m, a, b: simulation.sample(m, 1, 1)[0, 1],
    "sample at a time": lambda m, a, b: simulation.sample(m, 20, 1, time=2.5).sum(),
    "trajectory": lambda m, a, b: simulation.trajectory(m, 2.5, 1, 0.5).positions.sum(),
    "first_passage": lambda m, a, b: simulation.first_passage(m, 1.5, 9, 1).sum(),
    "first_passage by looks": lambda m, a, b: simulation.first_passage(
        m, 1.5, 9, 1, interval=0.1
    ).sum(),
}
TAKE_NO_MODEL = {"meeting_probability", "Estimate", "Run", "load", "pool", "reproduce", "save"}
ALWAYS = {"sample", "sample at a time", "trajectory", "first_passage by looks"}
ONE = {"density", "moment", "moment of order 4", "variance", "excess_kurtosis"}
PAIRS = {name for name in CALLS if name.removeprefix("log_")[:3] in ("cov", "cor")}
LAGS, SECOND = {name for name in PAIRS if "lag" in name}, {"moment", "variance", *PAIRS}
LINEAR = SECOND | {"variance at a time"}
# What answers on a chain, and on a network. The other tests show that those answers are right.
ANSWERS = [
    ({"motion": Brownian(0.5)}, ONE | LINEAR | {"first_passage"}, LINEAR | {"first_passage"}),
    ({"motion": Brownian(0, 0.5)}, ONE | LINEAR, LINEAR),
    ({"motion": Stable(1.5)}, ONE - {"excess_kurtosis"}, set()),
    ({"motion": Age()}, set(), set()),
    ({"clock": Periodic()}, ONE | PAIRS - LAGS | {"first_passage"}, {"first_passage"}),
    ({"clock": Gamma(3)}, ONE | {"first_passage"}, {"first_passage"}),
    ({"clock": Pareto(3.5)}, ONE | {"first_passage"}, {"first_passage"}),
    ({"motion": Brownian(0.5), "clock": Periodic()}, {"first_passage"}, {"first_passage"}),
    ({"motion": Stable(1.5), "clock": Gamma(3)}, set(), set()),
]


def test_every_public_function_is_tried_with_other_kinetics():
    public = {name: getattr(part, name) for part in (exact, simulation) for name in part.__all__}
    assert set(public) - TAKE_NO_MODEL == {name.split()[0] for name in CALLS}
    for name in TAKE_NO_MODEL:
        assert not {"model", "chain"} & set(inspect.signature(public[name]).parameters)


@pytest.mark.parametrize("on_a_network", [False, True], ids=["chain", "network"])
@pytest.mark.parametrize(
    "case", ANSWERS, ids=lambda case: "-".join(type(v).__name__ for v in case[0].values())
)
def test_no_public_function_answers_for_the_papers_model_instead(case, on_a_network):
    network = loop(diffusion=1) if case[0].get("motion").__class__ is Age else loop()
    papers = network if on_a_network else Chain(3, source=Normal(1, 1.5))
    model, answering = replace(papers, **case[0]), ALWAYS | case[1 + on_a_network]
    for name, call in CALLS.items():
        if name in answering:
            assert call(model, *model.nodes[:2]) != pytest.approx(call(papers, *model.nodes[:2])), (
                name
            )
            continue
        with pytest.raises(ValueError, match=r"sample|`interval`") as refusal:
            call(model, *model.nodes[:2])
        assert type(next(iter(case[0].values()))).__name__ in str(refusal.value), name


def test_the_papers_law_under_another_name_has_all_of_the_papers_results():
    papers = Chain(3, source=Normal(1, 1.5))
    model = replace(papers, motion=Stable(2), clock=Gamma(1))
    for name in set(CALLS) - {"sample at a time", "first_passage by looks"}:
        assert CALLS[name](model, 1, 2) == CALLS[name](papers, 1, 2), name
