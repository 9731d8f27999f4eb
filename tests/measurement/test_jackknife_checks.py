"""An error bar that cannot be trusted is NaN, and a sound one is kept."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter
from scipy.stats import binom

from nested_resetting import Chain, Normal, Sites, exact
from nested_resetting.judging.verdict import Claim
from nested_resetting.simulation import sample, simulate
from nested_resetting.study import jackknife, student_test
from studies_in_process import verdicts_on
from tools.calibrate_jackknife import SOUND, UNSOUND, outcome

pytestmark = pytest.mark.filterwarnings("error")
rng = np.random.default_rng
REPEATS = 100


def at_most(count, share):
    """Whether this count among the repeats is compatible with that share."""
    return count <= binom.isf(1e-3, REPEATS, share)


@pytest.mark.parametrize("name", UNSOUND)
def test_an_unsound_use_seldom_gives_a_wrong_verdict(name):
    _, true_fails, false_holds = np.sum([outcome(name, seed) for seed in range(REPEATS)], axis=0)
    share = 0.08 if "seeds" in name else 0.02
    assert at_most(true_fails, share) and at_most(false_holds, share)


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_use_keeps_its_error_bar(name):
    kept, true_fails, _ = np.sum([outcome(name, seed) for seed in range(REPEATS)], axis=0)
    assert at_most(REPEATS - kept, 0.04) and at_most(true_fails, 0.01)


def series(memory, shape):
    return lfilter([1], [1, -memory], rng(1).normal(size=shape), axis=0)


@pytest.mark.parametrize(
    ("function", "x", "cause"),
    [
        (np.max, rng(1).normal(size=5000), "few steps"),
        (lambda x: np.quantile(x, 0.999), rng(1).normal(size=2000), "few steps"),
        (np.median, rng(1).poisson(40.4, 2000), "few steps"),
        (lambda x: x.mean(0).argmin(), rng(1).normal([0, 0.1], size=(2000, 2)), "few steps"),
        (np.mean, np.arange(6400) % 1000 == 0, "few steps"),
        (np.var, np.append(rng(1).normal(size=2000), 300), "outweighs"),
        (np.mean, series(0.99, 2000), "not independent"),
        (np.mean, np.sort(rng(1).normal(size=2000)), "not independent"),
        (lambda x: x.var(axis=0), series(0.98, (2000, 50)), "50 of its 50.*not independent"),
        (np.std, rng(1).normal(0, np.repeat([1, 2, 1.3], 700)), "not independent"),
    ],
)
def test_the_warning_names_the_cause(function, x, cause):
    with pytest.warns(UserWarning, match=f"no error bar.*{cause}") as said:
        found = jackknife(function, x)
    assert np.isnan(found.error).all() and np.array_equal(found.value, function(x))
    assert said[0].filename == __file__


def test_a_constant_has_the_error_zero_and_agrees_with_its_value():
    chain = Chain(3, 0.7, 1.9, Normal(0.1, 1))
    x = sample(chain, 50_001, 1, time=[0, 0.5])
    assert jackknife(lambda x: [0.1, 0.3], x).error.tolist() == [0, 0]
    correlations = jackknife(lambda x: np.corrcoef(x[:, 1].T), x)
    variances = jackknife(lambda x: x.var(axis=0), x)
    assert not correlations.error.diagonal().any() and not variances.error[0].any()
    expected = exact.variance(chain, chain.nodes, time=[[0], [0.5]])
    for test in (
        student_test(correlations, exact.correlation_matrix(chain, time=0.5), 32, 1),
        student_test(variances, expected, 32, expected),
    ):
        assert verdicts_on([Claim("own", "none", "", "", test)])["own"].verdict == "holds"


def test_the_mean_of_a_count_needs_only_enough_events():
    x = rng(1).random(64_000)
    found = jackknife(lambda x: np.mean(x < 1e-3), x)
    assert found.error == approx(8 / len(x), rel=0.4)
    assert jackknife(lambda x: np.log(np.mean(x < 1e-3)), x[1:]).error == approx(1 / 8, rel=0.4)


def test_the_values_of_a_long_curve_keep_their_errors_together():
    curves = (rng(seed).normal(size=(2000, 200)) for seed in range(REPEATS))
    with pytest.warns(UserWarning):
        kept = [np.isfinite(jackknife(lambda x: x.mean(axis=0), x).error).all() for x in curves]
        jackknife(np.max, np.arange(99))
    assert at_most(REPEATS - sum(kept), 0.04)


def test_with_many_draws_every_point_of_a_scan_keeps_its_error_and_unequal_seeds_do_not():
    draws = [rng(seed).laplace(size=40_000) for seed in range(REPEATS)]
    assert all(jackknife(np.var, x).error > 0 for x in draws)
    with pytest.warns(UserWarning, match="not independent"):
        assert np.isnan(jackknife(np.var, draws[0] * np.repeat([1, 0.8, 1.2, 0.9], 10_000)).error)


@pytest.mark.parametrize("seeds", [4, 8, 32])
def test_seeds_with_their_own_rates_may_be_the_batches(seeds):
    rates = rng(1).uniform(0.5, 2, seeds)
    x = rng(2).exponential(1 / rates.repeat(500))
    found = jackknife(np.mean, x, batches=seeds)
    assert found.error == approx(np.std(1 / rates, ddof=1) / seeds**0.5, rel=0.2)


def test_a_short_run_has_no_error_bars():
    run = simulate(Chain(2, source=Sites([0, 1000], [1, 1e-5])), 2e4, 1, lags=[1])
    for ask in (
        lambda: run.variance(1),
        lambda: run.moment([1, 2], 2),
        lambda: run.excess_kurtosis(2),
        lambda: run.covariance(1, 2, lag=1),
        lambda: run.covariance_matrix(),
        lambda: run.correlation(1, 2),
        lambda: run.density([1, 2]),
        lambda: run.jackknife(lambda run: run.variance(2).value / run.variance(1).value),
    ):
        with pytest.warns(UserWarning, match="error bar, because.*site at 1000") as said:
            found = ask()
        assert np.isnan(found.error).all() and np.isfinite(found.value).all()
        assert [each.filename for each in said] == [__file__]


def test_a_run_keeps_the_errors_that_are_trusted_and_checks_its_jackknife():
    run = simulate(Chain(2), 1e5, 1)
    with pytest.warns(UserWarning, match="order 6"):
        assert np.isnan(run.moment(1, [2, 6]).error).tolist() == [False, True]
    with pytest.warns(UserWarning, match="few steps"):
        assert np.isnan(run.jackknife(lambda run: run.density(2).value.argmax()).error)
    assert run.jackknife(lambda run: run.correlation(1, 1)).error == 0
