"""Statistical tests here allow 5 error bars: a false alarm for about one seed in 1,000 overall."""

import ctypes
import logging
import math
import signal
import tracemalloc
from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import reference_simulator
from models import FEEDBACK, SOURCES, scales
from nested_resetting import Chain, Network, Normal, exact
from nested_resetting.measurement.plan import Plan
from nested_resetting.simulation import progress, simulate
from nested_resetting.simulation.lottery import Lottery, alias_table
from nested_resetting.simulation.process import Purpose, stream
from nested_resetting.simulation.steady_state import Tally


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


def test_error_bars_allow_for_autocorrelation():
    chain = Chain(16)
    estimates = [simulate(chain, 1e4, seed).variance(16) for seed in range(200)]
    scatter = np.std([estimate.value for estimate in estimates], ddof=1)
    error = math.sqrt(np.mean([estimate.error**2 for estimate in estimates]))
    assert scatter / error == approx(1, abs=0.2)
    assert error > 1.3 * exact.variance(chain, 16) * math.sqrt(2 / 1e4)


def test_the_burn_in_grows_with_the_chain():
    chain = Chain(400)
    with pytest.warns(UserWarning, match="error bars may be too small"):
        squares = [
            simulate(chain, 8, seed, max_separation=1).moment(400, 2).value for seed in range(100)
        ]
    assert abs(np.mean(squares) - exact.variance(chain, 400)) < 5 * stats.sem(squares)
    assert stats.gamma(400).sf(chain.memory_time) < 1e-9


def test_a_seed_fixes_the_run_and_each_length_has_its_own_stream():
    first, again, other = (simulate(Chain(2), 1e4, seed).variance(1) for seed in (1, 1, 2))
    assert first == again != other
    starts = {stream(s, p, n).random() for s in (0, 1, 2**32) for p in Purpose for n in (1, 2)}
    assert len(starts) == 3 * len(Purpose) * 2


def test_the_sums_are_those_of_the_samples():
    tally = Tally(Plan(Chain(11), 1e4, max_separation=6, lags=[3]))
    y = 30 * np.random.default_rng(0).standard_normal((11, 50))
    tally.remember(y[:, :10])
    for block in (y[:, 10:12], y[:, 12:]):
        tally.add(0, block.copy())
    sums, now = tally.sums, y[:, 10:]
    assert sums.powers[0] == approx((now[..., None] ** np.arange(1, 7)).sum(axis=1))
    for j in range(7):
        assert sums.products[0, : 11 - j, j] == approx((now @ now.T).diagonal(j))
    assert sums.lagged[0, 0] == approx(now @ y[:, 7:-3].T)
    edges = [-np.inf, *tally.grid.bin_edges, np.inf]
    assert sums.histograms[0, 0].tolist() == np.histogram(now[-1], edges)[0].tolist()


@given(st.lists(scales, min_size=1, max_size=30))
def test_the_alias_table_gives_each_edge_its_share(rates):
    keep, alias = alias_table(np.array(rates))
    keep = np.minimum(keep, 1)
    shares = (keep + np.bincount(alias, 1 - keep, len(rates))) / len(rates)
    assert shares == approx(np.array(rates) / sum(rates), abs=1e-13)


def test_two_choices_from_one_uniform_are_uniform_and_independent():
    edges = np.empty(200_001, np.uint32)
    needed = Lottery(Chain(7).wiring).fill(np.random.default_rng(0), edges, np.empty(len(edges)))
    assert needed == np.sum(edges == 0)
    assert stats.chisquare(np.bincount(7 * edges[:100_000] + edges[100_001:])).pvalue > 1e-5


def test_memory_does_not_grow_with_the_duration():
    def peak(duration):
        tracemalloc.start()
        simulate(Chain(8), duration, 1)
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    peak(1e4)
    assert peak(3e6)[0] < 1.1 * peak(3e5)[0]


def test_progress_is_logged_and_shown(monkeypatch, caplog, capsys):
    monkeypatch.setattr(progress, "LOG_EVERY", 0)
    with caplog.at_level(logging.INFO, "nested_resetting"):
        simulate(Chain(2), 1e4, 1, progress=True)
    assert caplog.messages[-1] == "100.0 % done, 0:00:00 left"
    assert "100%" in capsys.readouterr().err


def test_ctrl_c_stops_a_long_run_even_as_numba_takes_the_generator(monkeypatch):
    simulate(Chain(2), 1e4, 1)
    cast = ctypes.cast

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return cast(*arguments)

    monkeypatch.setattr(ctypes, "cast", interrupted)
    with pytest.raises(KeyboardInterrupt):
        simulate(Chain(2), 1e9, 1)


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
