import csv
import math
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from models import SOURCES, chains, particles
from nested_resetting import Chain, Normal, Point, Sites, Uniform, exact
from nested_resetting.kinds import class_of
from nested_resetting.storage.tables import rows_where
from nested_resetting.studies.paper.tables import correlation_length, theory

REFERENCE = list(
    csv.DictReader(
        (Path(__file__).parents[1] / "data/reference_values.csv").read_text().splitlines()
    )
)


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: "-".join(list(row.values())[:-1]))
def test_reference_values(row):
    kind, *numbers = row["source"].split()
    source = class_of("source", kind)(*map(float, numbers))
    chain = Chain(200_000, float(row["diffusion"]), float(row["reset_rate"]), source)
    value = getattr(exact, row["quantity"])(chain, int(row["n"]), float(row["m"] or row["x"]))
    assert value == approx(float(row["value"]), rel=1e-9, abs=0)


@pytest.mark.parametrize(("n", "x"), [(1, 700), (100, 1e-3), (150, 1), (30_000, 0), (30_000, 5000)])
def test_density_where_the_printed_formula_overflows(n, x):
    with mp.workdps(30):
        term = total = mp.binomial(2 * n - 2, n - 1) / mp.mpf(2) ** (2 * n - 1)
        for m in range(n - 1):
            term *= mp.mpf(2 * x) * (n - 1 - m) / ((2 * n - 2 - m) * (m + 1))
            total += term
        expected = float(total * mp.exp(-x))
    assert exact.density(Chain(n), n, x) == approx(expected, rel=1e-9, abs=0)


def test_density_keeps_the_shape_of_x_and_vanishes_at_infinity():
    assert exact.density(Chain(2), 2, np.zeros((2, 3))).shape == (2, 3)
    for source in SOURCES:
        assert exact.density(Chain(2, source=source), 2, [-np.inf, 1e200]).tolist() == [0, 0]


@given(chains, particles, particles)
def test_covariances_solve_the_moment_equations(chain, n, m):
    def c(n, m):
        return exact.covariance(chain, n, m) if n and m else 0.0

    expected = exact.variance(chain, n) if n == m else (c(n - 1, m) + c(n, m - 1)) / 2
    assert c(n, m) == c(m, n) == approx(expected, rel=1e-11, abs=0)


@given(chains, particles, particles)
def test_every_route_to_a_correlation_agrees(chain, n, m):
    log = exact.log_correlation(chain, n, m)
    assert log <= 1e-15
    assert exact.correlation(chain, n, m) == approx(math.exp(log), rel=1e-11, abs=0)
    assert exact.correlation_matrix(chain)[n - 1, m - 1] == approx(math.exp(log), rel=1e-11, abs=0)
    assert exact.log_correlation(chain, n, chain.nodes)[m - 1] == approx(log, abs=1e-11)


@given(st.integers(1, 60), st.integers(1, 60))
def test_meeting_probabilities_sum_to_one(n, j):
    chances = [exact.meeting_probability(n, j, m) for m in range(n + 1)]
    assert min(chances) >= 0
    assert chances[n] == approx(2.0**-j, rel=1e-13, abs=0)
    assert sum(chances) == approx(1)


def test_moments_are_about_the_origin():
    chain = Chain(3, diffusion=2, reset_rate=4, source=Point(5))
    assert [exact.moment(chain, 3, order) for order in range(5)] == approx([1, 5, 28, 170, 1111])
    assert exact.excess_kurtosis(chain, 3) == approx(1)


@pytest.mark.parametrize(("n", "time", "x"), [(1, 0.5, 1.0), (3, 2.0, -1.0), (8, 20.0, 6.0)])
def test_relaxing_density_is_the_erlang_mixture_cut_off_at_t(n, time, x):
    d, r, mean, std = 0.7, 1.3, 1.0, 1.5

    def renewed(age):
        erlang = r**n * age ** (n - 1) * mp.exp(-r * age) / mp.factorial(n - 1)
        return erlang * mp.npdf(x, mean, mp.sqrt(std**2 + 2 * d * age))

    rest = mp.gammainc(n, r * time, regularized=True) * mp.npdf(x, mean, mp.sqrt(2 * d * time))
    expected = float(mp.quad(renewed, [0, time / 2, time]) + rest)
    assert exact.density(Chain(n, d, r, Normal(mean, std)), n, x, time=time) == approx(
        expected, rel=1e-9
    )


@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_relaxation_runs_from_free_diffusion_to_the_steady_state(source):
    chain, x = Chain(4, 0.5, 2.0, source), np.array([-2.0, 0.0, 1.0, 4.0])
    assert exact.variance(chain, 4, time=0) == 0
    assert exact.variance(chain, 4, time=1e-4) == approx(1e-4, rel=1e-8)
    assert exact.variance(chain, 4, time=100) == approx(exact.variance(chain, 4))
    assert exact.density(chain, 4, x, time=100) == approx(exact.density(chain, 4, x), rel=1e-9)


def test_fitted_lengths_depend_on_the_window():
    fits = correlation_length.tabulate(Chain(1), {"particles": [1], "fit_window": [20, 50]})[
        "window_lengths"
    ]
    assert rows_where(fits, n=1)["length"] == approx([1.3790, 1.4132, 1.4288, 1.4417], abs=5e-5)
    assert rows_where(fits, n=64)["length"] == approx([5.2773, 4.0040, 2.9225, 1.5653], abs=5e-5)


@given(chains, st.integers(1, 1900), st.integers(1, 20))
def test_the_length_grows_with_n_in_any_window(chain, first, width):
    lengths = correlation_length.fit(chain, np.arange(1, 33), (first, first + width))["length"]
    assert np.all(np.diff(lengths) > 0)


def test_correlations_collapse_on_the_limit_curve():
    limit = theory.evaluate(Chain(2), [2])["collapse_limit"]
    for scaled, expected in zip(limit["scaled_j"][::40], limit["correlation"][::40], strict=True):
        value = exact.correlation(Chain(2_000_000), 10**6, 10**6 + round(1000 * scaled))
        assert value == approx(expected, abs=2e-4)


def test_far_tails_stay_exponential():
    chain = Chain(4, diffusion=4.0)
    ratio = exact.density(chain, 4, 1201) / exact.density(chain, 4, 1200)
    assert ratio == approx((1201 / 1200) ** 3 * math.exp(-0.5), rel=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Chain(0), "length .* got 0"),
        (lambda: Chain(2.5), "length .* got 2.5"),
        (lambda: Chain(2, reset_rate=-1), "reset_rate must be positive, got -1"),
        (lambda: Chain(2, diffusion=math.nan), "diffusion .* got nan"),
        (lambda: Chain(2, source=0.0), "source must be"),
        (lambda: Normal(0, 0), "std must be positive"),
        (lambda: Uniform(2, 1), "low must be below high"),
        (lambda: Sites([1, 2], [1]), "2 positions but 1 weights"),
        (lambda: exact.variance(Chain(2), 3), "from 1 to 2, got 3"),
        (lambda: exact.covariance(Chain(2), 0, 1), "got 0"),
        (lambda: exact.density(Chain(2), 1, [0, math.nan]), "got nan"),
        (lambda: exact.variance(Chain(2), 1, time=-1), "time must not be negative"),
        (lambda: exact.moment(Chain(9, 1e9), 9, 100), "too large"),
        (lambda: exact.meeting_probability(2, 1, 3), "m must be .* got 3"),
        (lambda: exact.variance("chain", 1), "must be a Chain or a Network"),
    ],
)
def test_bad_input_names_the_value(call, message):
    with pytest.raises(ValueError, match=message):
        call()
