"""Statistical tests here allow 5 error bars: a false alarm for about one seed in 1,000 overall."""

import math
import tracemalloc
import warnings
from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import reference_simulator
from models import FEEDBACK, SOURCES, scales
from nested_resetting import Chain, Network, Normal, Sites, exact, progress
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.sums import Sums
from nested_resetting.simulation import simulate
from nested_resetting.simulation.compiled.edge_sampler import EdgeSampler
from nested_resetting.simulation.compiled.forward_kernel import evolve
from nested_resetting.simulation.compiled.running_sums import RunningSums
from nested_resetting.simulation.compiled.steady_state import carry_out
from nested_resetting.simulation.shared.routes import alias_table

RARE_EDGE = Network(
    [("wild", "source", 1), ("b", "source", 1), ("b", "wild", 1e-5)], {"wild": 1e6, "b": 1}
)


def agrees(estimate, expected):
    return abs(estimate.value - expected) < 5 * estimate.error


@pytest.mark.parametrize(
    "model", [Chain(3, 0.5, 2.0, Normal(0, 1.5)), FEEDBACK], ids=["chain", "network"]
)
def test_the_fast_simulator_agrees_with_the_plain_one(model):
    wiring = model.wiring
    copied = [None if k == wiring.size else k for k in wiring.copied]
    edges = list(zip(wiring.copier, copied, wiring.rate, strict=True))
    x = reference_simulator.sample(
        edges, wiring.diffusion, lambda rng: rng.normal(0, 1.5), 32_100, 1.0, 1
    )
    x, run = x[100:], simulate(model, 1e6, seed=1)

    def check(estimate, values):
        means = values.reshape(64, -1).mean(axis=1)
        assert abs(estimate.value - means.mean()) < 5 * math.hypot(estimate.error, stats.sem(means))

    for (i, n), (k, m) in combinations_with_replacement(enumerate(model.nodes), 2):
        check(run.covariance(n, m), x[:, i] * x[:, k])
    check(run.moment(model.nodes[-1], 4), x[:, -1] ** 4)


@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_every_statistic_agrees_with_theory(source):
    chain = Chain(4, 0.3, 5.0, source)
    run = simulate(chain, 2e5, seed=2, lags=[0.1, 0.5])
    assert agrees(run.variance(4), exact.variance(chain, 4))
    assert agrees(run.moment(2, 3), exact.moment(chain, 2, 3))
    assert agrees(run.excess_kurtosis(2), exact.excess_kurtosis(chain, 2))
    assert agrees(run.correlation(4, 2), exact.correlation(chain, 2, 4))
    for lag in (0, 0.1, -0.5):
        assert agrees(run.covariance(3, 2, lag=lag), exact.covariance(chain, 3, 2, lag=lag))


@pytest.mark.slow
def test_error_bars_allow_for_autocorrelation():
    chain = Chain(16)
    estimates = [simulate(chain, 1e4, seed).variance(16) for seed in range(200)]
    scatter = np.std([estimate.value for estimate in estimates], ddof=1)
    error = math.sqrt(np.mean([estimate.error**2 for estimate in estimates]))
    assert scatter / error == approx(1, abs=0.2)
    assert error > 1.3 * exact.variance(chain, 16) * math.sqrt(2 / 1e4)


def test_the_burn_in_grows_with_the_chain():
    chain = Chain(400)
    with pytest.warns(UserWarning, match="too short for an error bar"):
        squares = [
            simulate(chain, 8, seed, max_separation=1).moment(400, 2).value for seed in range(100)
        ]
    assert abs(np.mean(squares) - exact.variance(chain, 400)) < 5 * stats.sem(squares)
    assert stats.gamma(400).sf(chain.memory_time) < 1e-9


def test_a_seed_fixes_the_run():
    first, again, other = (simulate(Chain(2), 1e4, seed).variance(1) for seed in (1, 1, 2))
    assert first == again != other


def test_the_sums_are_those_of_the_samples():
    experiment = Experiment(Chain(11), 1e4, max_separation=6, lags=[3])
    running = RunningSums(experiment.grid, Sums.zeros(experiment, experiment.grid))
    y = 30 * np.random.default_rng(0).standard_normal((11, 50))
    running.remember(y[:, :10])
    for block in (y[:, 10:12], y[:, 12:]):
        running.add(0, block.copy())
        running.add_lagged(0, block.copy())
    sums, now = running.sums, y[:, 10:]
    assert sums.powers[0] == approx((now[..., None] ** np.arange(1, 7)).sum(axis=1))
    for j in range(7):
        assert sums.products[0, : 11 - j, j] == approx((now @ now.T).diagonal(j))
    assert sums.lagged[0, 0] == approx(now @ y[:, 7:-3].T)
    edges = [-np.inf, *running.grid.edges_of(0), np.inf]
    assert sums.histograms[0, 0].tolist() == np.histogram(now[-1], edges)[0].tolist()


@given(st.lists(scales, min_size=1, max_size=30))
def test_the_alias_table_gives_each_edge_its_share(rates):
    keep, alias = alias_table(np.array(rates))
    keep = np.minimum(keep, 1)
    shares = (keep + np.bincount(alias, 1 - keep, len(rates))) / len(rates)
    assert shares == approx(np.array(rates) / sum(rates), abs=1e-13)


def test_two_choices_from_one_uniform_are_uniform_and_independent():
    edges = np.empty(200_001, np.uint32)
    needed = EdgeSampler(Chain(7).wiring).fill(
        np.random.default_rng(0), edges, np.empty(len(edges))
    )
    assert needed == np.sum(edges == 0)
    assert stats.chisquare(np.bincount(7 * edges[:100_000] + edges[100_001:])).pvalue > 1e-5


def test_memory_does_not_grow_with_the_duration():
    def peak(duration):
        tracemalloc.start()
        simulate(Chain(8), duration, 1, cores=1)
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    peak(1e4)
    assert peak(3e6)[0] < 1.1 * peak(3e5)[0]


def test_progress_is_logged_and_shown(monkeypatch, caplog, capsys):
    monkeypatch.setattr(progress, "EVERY", 0)
    simulate(Chain(2), 1e4, 1)
    assert "100.0 % done" in caplog.messages[-1]
    simulate(Chain(2), 1e4, 1, progress=True)
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("model", "duration", "cause"),
    [
        (Chain(2, source=Sites([0, 1000], [1, 1e-5])), 1e5, "site at 1000"),
        (RARE_EDGE, 1e5, "'b' copies 'wild'"),
        (Network([("a", "source", 1), ("slow", "a", 1e-3)]), 1e4, "slowest node is 'slow'"),
    ],
    ids=["site", "edge", "node"],
)
def test_something_rare_that_carries_the_answer_leaves_no_error_bar(model, duration, cause):
    with pytest.warns(UserWarning, match=cause):
        assert math.isnan(simulate(model, duration, seed=0).variance(model.nodes[-1]).error)


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_the_error_of_the_kurtosis_is_honest_or_warned_of():
    with pytest.warns(UserWarning, match="moment of order 4"):
        simulate(Chain(1), 1e5, seed=0).excess_kurtosis(1)
    found = [simulate(Chain(1), 3e5, seed).excess_kurtosis(1) for seed in range(200)]
    assert np.std([(each.value - 3) / each.error for each in found]) == approx(1, abs=0.25)


def test_noisy_copies_are_simulated_as_theory_has_them():
    for model in (Chain(3, copy_noise=0.8), Network(FEEDBACK.edges, copy_noise=0.8)):
        run, (first, *_, last) = simulate(model, 5e5, seed=3, lags=[1]), model.nodes
        assert agrees(run.variance(last), exact.variance(model, last))
        assert agrees(run.excess_kurtosis(last), exact.excess_kurtosis(model, last))
        lagged = run.covariance(last, first, lag=1)
        assert agrees(lagged, exact.covariance(model, last, first, lag=1))


def test_the_kernel_follows_a_reset_worked_by_hand():
    """Particle 1 copies particle 0 at the tick 4, and both are sampled at the tick 13."""
    position, updated, variances = np.array([1.0, 7.0, 0.0]), np.zeros(3), np.array([9.0, 4.0, 0.0])
    copier, copied, edges = (np.array([index], np.uint32) for index in (1, 0, 0))
    waits, kicks = np.array([4.0, np.inf]), np.array([0.5, 1.0, -1.0])
    noise, samples = np.array([[0.25], [2.0]]), np.empty((2, 1))
    evolve(
        position, updated, variances, copier, copied, waits, 13.0, edges, kicks, np.zeros(1),
        noise, None, samples,
    )  # fmt: skip
    assert samples[:, 0].tolist() == [1 + 6 * 0.5 + 9, 1 + 6 * 0.5 + 0.25 - 6]
    assert noise[1, 0] == 7 + 4 * 2 - 4


def test_pairs_of_a_large_network_are_measured_whatever_their_order():
    edges = [(f"n{k}", f"n{k // 2}" if k else "source", 1) for k in range(1100)]
    far = []
    for network in (Network(edges), Network(edges[::-1])):
        with pytest.warns(UserWarning):
            run = simulate(network, 300, seed=1)
            measured = ~np.isnan(run.correlation_matrix().value)
        far.append({network.nodes[i] for i in np.flatnonzero(measured.all(axis=1))})
    assert far[0] == far[1] and len(far[0]) == 128


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate(Chain(2), -1, 1), "duration must be positive, got -1"),
        (lambda: simulate(Chain(2), 1e4, -1), "seed .* got -1"),
        (lambda: simulate(Chain(2), 1e18, 1), "the limit is 1e\\+15"),
        (lambda: simulate(Chain(10**6), 1e4, 1), "100,000, got 1000000"),
        (lambda: simulate(Chain(10**4), 1e4, 1, max_separation=999), "at most 399"),
        (lambda: simulate(Chain(2), 1e4, 1, lags=[1, math.pi]), "multiples of one step"),
        (lambda: simulate(Chain(2), 1e4, 1).variance(3), "got 3"),
        (lambda: simulate(Chain(2), 1e4, 1).covariance(1, 2, lag=1), "pass lags=\\[1\\]"),
        (
            lambda: simulate(Chain(4), 1e4, 1, max_separation=1).covariance(1, 3),
            "max_separation = 1",
        ),
        (lambda: simulate(Network([("ab", "source", 1)]), 1e4, 1).variance("abc"), "mean 'ab'"),
    ],
)
def test_bad_input_names_the_value(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("duration", [100, 400, 3700])
@pytest.mark.slow
def test_few_seeds_are_three_error_bars_off_with_no_warning(duration):
    chain, seeds, silently_off = Chain(1), 500, 0
    for seed in range(seeds):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            found = simulate(chain, duration, seed, cores=1).variance(1)
        silently_off += not said and abs(found.value - 2) > 3 * found.error
    assert bool(said) == (duration < 3700) and silently_off <= 0.02 * seeds


def test_a_correlation_that_owes_its_gap_from_one_to_rare_samples_is_warned_of():
    """For this pair, a quarter of the seeds are three error bars off."""
    tied = [("a", "hub", 1000), ("b", "hub", 1000), ("a", "far", 1)]
    network = Network([("hub", "source", 1), ("far", "source", 1), *tied])
    drawn = carry_out(Experiment(network, 8, backward=True), 1)
    for ask in (drawn.correlation_matrix, lambda: drawn.correlation("a", "b")):
        with pytest.warns(UserWarning, match="so near 1") as said:
            ask()
        assert said[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        drawn.covariance("a", "b")
        drawn.correlation("a", ["a", "far"])
        simulate(Chain(1), 5000, 1, lags=[0.01]).correlation(1, 1, lag=[0, 0.01])


def test_a_lag_of_zero_may_be_among_the_lags():
    lags = np.linspace(0, 5, 11)
    run = simulate(Chain(2), 1e5, 1, lags=lags)
    assert (
        run.covariance(2, 1, lag=lags)[0] == run.covariance(2, 1) and len(run.experiment.lags) == 10
    )
