"""Moments, densities and accumulation times after the start, on any chain or network."""

import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nested_resetting import (
    Brownian,
    Chain,
    Gamma,
    Network,
    Normal,
    Point,
    Sites,
    Stable,
    Uniform,
    exact,
)
from nested_resetting.errors import InputError
from nested_resetting.simulation import sample

UNEQUAL = Network.chain([1, 0.5, 2])
EDGES = [("c", "b", 0.5), ("a", "source", 1), ("b", "a", 2), ("a", "c", 0.25), ("c", "a", 1)]


def loop(motion=Brownian(), diffusion=None, noise=0.3):  # noqa: B008
    diffusion = diffusion or {"a": 1, "b": 0.5, "c": 2}
    return Network(EDGES, diffusion, Normal(0.7, 1.5), noise, motion=motion)


def by_generator(model, time, lag=0, digits=60):
    """The means and covariances from the generator of the raw moments, with many digits."""
    wiring, equation, size = model.wiring, model.kinetics.motion.equation, len(model.nodes)
    with mp.workdps(digits):
        f, start = mp.mpf(model.jump.fraction), model.source.exact_centre
        start = mp.mpf(start.numerator) / start.denominator
        terms = [(), *((i,) for i in range(size))]
        terms += [(i, k) for i in range(size) for k in range(i, size)]
        generator = mp.zeros(len(terms))

        def add(term, factor, *other):
            generator[terms.index(term), terms.index(tuple(sorted(other)))] += factor

        for term in terms:
            for place in range(len(term)):
                add(term, equation.drift, *term[:place], *term[place + 1 :])
                add(term, -equation.trap, *term)
            if len(term) == 2 and term[0] == term[1]:
                add(term, 2 * wiring.diffusion[term[0]])
            for i, j, rate in zip(wiring.copier, wiring.copied, wiring.rate, strict=True):
                count, rate = term.count(i), mp.mpf(rate)
                rest = [k for k in term if k != i]
                add(term, -rate, *term)
                for moved in range(count + 1):  # the factors that come from the copied state
                    weight = rate * math.comb(count, moved) * f**moved * (1 - f) ** (count - moved)
                    kept = [*rest, *[i] * (count - moved)]
                    if j < size:
                        add(term, weight, *kept, *[j] * moved)
                    else:
                        several = model.kinetics.has_several_sources
                        source = model.source[model.nodes[i]] if several else model.source
                        moment = source.moments(2)[moved]
                        add(term, weight * moment.numerator / moment.denominator, *kept)
                add(term, rate * (count == 2) * mp.mpf(model.copy_noise) ** 2)
        now = mp.expm(generator * time) * mp.matrix([start ** len(term) for term in terms])
        matrix = mp.matrix(size)
        for (i, k), value in zip(terms[size + 1 :], now[size + 1 :], strict=True):
            matrix[i, k] = matrix[k, i] = value - now[i + 1] * now[k + 1]
        matrix = mp.expm(generator[1 : size + 1, 1 : size + 1] * lag) * matrix
        return np.array(list(now[1 : size + 1]), float), np.array(matrix.tolist(), float)


def close(found, expected, within=1e-9):
    return np.allclose(found, expected, rtol=within, atol=1e-290)


def test_the_values_of_an_independent_calculation():
    assert close(exact.covariance(Chain(3), 2, 3, time=2), 1.2909482966)
    assert close(
        exact.variance(UNEQUAL, [1, 2, 3], time=2), [1.7293294335, 3.3276350371, 3.6111885475]
    )
    assert close(exact.covariance(UNEQUAL, [1, 2], 3, time=2), [0.2617333879, 2.2613299317])
    assert close(exact.density(UNEQUAL, 3, 1, time=2), 0.1839073716)
    assert close(exact.accumulation_time(UNEQUAL, 3, [1, 4]), [-0.8439976733, 1.9714552075])
    assert close(exact.accumulation_time(Chain(3), 3, [0, 1, -4]), [-5 / 2, -9 / 14, 117 / 62])


@pytest.mark.parametrize(
    ("model", "time"),
    [
        (loop(), 1e-9),
        (loop(), 700),
        (loop(Brownian(0.8, 0.4)), 1.3),
        (loop(Brownian(-3.0)), 40),
        (Chain(3, 0.7, 1.9, Sites([-1, 4], [3, 1]), 0.2, motion=Brownian(0, 2)), 0.4),
        (Network.chain([1, 1 + 1e-15, 1 + 1e-8], source=Uniform(1, 2)), 3),
        (
            Network(
                [(2, "source", 1e-3), (1, 2, 1), (3, 1, 1e3), (2, 3, 1e3)], motion=Brownian(0.7)
            ),
            1e6,
        ),
        (Network.chain([1e3, 1e-3, 1e3], [1, 2, 3]), 2e3),
        (Network.chain([1e-6, 1e6, 1], motion=Brownian(1e-3, 1e-7)), 1e6),
        (Network([*EDGES, ("b", "c", 1e6), ("c", "source", 1e-3)], motion=Brownian(0.5)), 5),
    ],
)
def test_all_moments_agree_with_the_generator(model, time):
    nodes = np.array(model.nodes)
    means, matrix = by_generator(model, time)
    assert close(exact.moment(model, nodes, 1, time=time), means)
    assert close(exact.moment(model, nodes, 2, time=time), matrix.diagonal() + means**2)
    assert close(exact.variance(model, nodes, time=time), matrix.diagonal())
    assert close(exact.covariance_matrix(model, time=time), matrix)
    lagged = by_generator(model, time, time / 2)[1]
    assert close(exact.covariance(model, nodes[:, None], nodes, lag=time / 2, time=time), lagged)
    swapped = exact.covariance(model, nodes, nodes[:, None], lag=-time / 2, time=1.5 * time)
    assert close(swapped, lagged)
    stds = np.sqrt([by_generator(model, 1.5 * time)[1].diagonal(), matrix.diagonal()])
    correlations = exact.correlation(model, nodes[:, None], nodes, lag=time / 2, time=time)
    assert close(correlations, lagged / np.outer(*stds))
    assert close(exact.correlation_matrix(model, time=time), matrix / np.outer(stds[1], stds[1]))


@pytest.mark.slow
@given(
    st.lists(st.floats(-3, 3), min_size=5, max_size=5),
    st.floats(-4, 4),
    st.sampled_from([0, 0.3, 30, 3e3]),
    st.sampled_from([0, 0.01, 5]),
)
def test_any_rates_and_drift_are_accurate_or_refused(powers, power_of_time, drift, trap):
    edges = [(a, b, 10**power) for (a, b, _), power in zip(EDGES, powers, strict=True)]
    model, time = Network(edges, 0.6, Point(2), motion=Brownian(drift, trap)), 10**power_of_time
    matrix = by_generator(model, time)[1]
    for function, arguments, expected in (
        (exact.variance, [model.nodes], matrix.diagonal()),
        (exact.covariance_matrix, [], matrix),
    ):
        try:
            assert close(function(model, *arguments, time=time), expected, 1e-8)
        except InputError as error:
            assert "too far" in str(error) and drift >= 30


def test_far_down_a_chain_tiny_values_keep_their_digits():
    """Early on, x_1 reaches particle n only by one run of copies, whose chance is a power of t."""
    time, n = 1e-3, np.array([2, 10, 60])
    with mp.workdps(30):

        def expected(steps):  # the lineage of n reaches 1, which has not been reset, at t - s
            def integrand(s):
                return s ** (steps - 1) * mp.exp(-2 * s) * 2 * -mp.expm1(s - time)

            return float(
                time
                * mp.quad(lambda u: integrand(u * time) / time**steps, [0, 1])
                * mp.mpf(time) ** steps
                / mp.factorial(steps - 1)
            )

        values = [expected(int(k) - 1) for k in n]
    assert values[-1] < 1e-250 and close(exact.covariance(Chain(60), 1, n, time=time), values)
    assert close(exact.covariance_matrix(Chain(60), time=time)[0, n - 1], values)
    trapped = Chain(300, source=Point(5), motion=Brownian(0, 1))
    assert close(exact.moment(trapped, 300, 1, time=1e4), 5 * 2.0**-300)


def test_a_chain_of_any_length_needs_only_the_particles_within_reach():
    short, long = Chain(400, motion=Brownian(0.5)), Chain(10**6, motion=Brownian(0.5))
    found = exact.covariance(long, [10**6, 1], 10**6 - 3, time=2, lag=1)
    assert close(found, [exact.covariance(short, 400, 397, time=2, lag=1), 0])


def test_the_general_method_gives_the_formulas_of_the_chain():
    chain = Chain(300, 0.7, 1.9, Normal(3, 2), 0.1)
    general = Network.chain([1.9] * 300, 0.7, Normal(3, 2), 0.1)
    n, times = np.array([1, 7, 300])[:, None], np.array([0, 1e-7, 3, 150, 1e15])
    assert close(
        exact.variance(general, n, time=times), exact.variance(chain, n, time=times), 1e-12
    )


@pytest.mark.parametrize(
    "source", [Point(1), Normal(1, 0.3), Uniform(-1, 2), Sites([0, 3], [1, 1])]
)
def test_and_its_densities_and_accumulation_times(source):
    chain, general = Chain(40, 0.7, 1.9, source), Network.chain([1.9] * 40, 0.7, source)
    n, x = np.array([1, 40])[:, None], np.array([-30, 0, 1, 1.5, 6])
    for time in (0.01, 20, 1e9):
        assert close(exact.density(general, n, x, time=time), exact.density(chain, n, x, time=time))
    assert close(exact.accumulation_time(general, n, x), exact.accumulation_time(chain, n, x))


@pytest.mark.parametrize("model", [loop(Brownian(0.8, 0.4)), Network.chain([1e-3, 1e3, 1] * 8)])
def test_late_results_are_those_of_the_steady_state(model):
    assert close(exact.covariance_matrix(model, time=1e20), exact.covariance_matrix(model))
    first, *_, last = model.nodes
    late = exact.correlation(model, last, first, lag=[-1, 2], time=1e8)
    assert close(late, exact.correlation(model, last, first, lag=[-1, 2]))


def test_a_stiff_density_settles_and_has_the_right_variance():
    model = Network([*EDGES, ("b", "c", 1e6)], 0.7)
    x = np.array([0, 0.01, 1, 40])
    assert close(exact.density(model, "b", x, time=1e6), exact.density(model, "b", x))
    x = np.linspace(-25, 25, 2001)
    second = np.trapezoid(x**2 * exact.density(model, "b", x, time=2.5), x)
    assert second == pytest.approx(exact.variance(model, "b", time=2.5), rel=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("x", [0.7, 5.0])
def test_the_accumulation_time_is_the_integral_that_defines_it(x):
    model = loop(diffusion=0.6, noise=0)
    steady = exact.density(model, "c", x)
    w, weights = np.polynomial.legendre.leggauss(48)
    w, weights = 4 * (w + 1), 4 * weights  # the time is w^2
    found = 2 * (w * weights) @ (1 - exact.density(model, "c", x, time=w * w) / steady)
    assert exact.accumulation_time(model, "c", x) == pytest.approx(found, rel=1e-7)


def test_the_simulation_agrees():
    model, draws = loop(Brownian(0.8, 0.4)), 200_000
    early, late = sample(model, draws, 1, time=[0.6, 1.5]).swapaxes(0, 1)
    nodes = np.array(model.nodes)
    products = (late - late.mean(axis=0))[:, :, None] * (early - early.mean(axis=0))[:, None]
    gaps = products.mean(axis=0) - exact.covariance(model, nodes[:, None], nodes, time=0.6, lag=0.9)
    assert np.abs(gaps / products.std(axis=0)).max() * math.sqrt(draws) < 4.5


def test_arrays_broadcast_and_may_be_empty():
    times, lags = np.array([0.5, 1, 2])[:, None], [-0.5, 0, 0.5, 0]
    found = exact.covariance(UNEQUAL, [3, 3, 1, 2], 2, time=times, lag=lags)
    one_by_one = [
        [
            exact.covariance(UNEQUAL, n, 2, time=t, lag=lag)
            for n, lag in zip([3, 3, 1, 2], lags, strict=True)
        ]
        for t in times[:, 0]
    ]
    assert close(found, one_by_one) and isinstance(one_by_one[0][0], float)
    assert exact.variance(UNEQUAL, 1, time=[]).shape == (0,)
    assert exact.covariance(UNEQUAL, 1, 2, time=[]).shape == (0,)
    assert not exact.covariance_matrix(UNEQUAL, time=0).any()
    assert exact.moment(Chain(2, source=Point(3)), 2, [0, 1], time=1).tolist() == [1, 3]


def test_a_second_moment_is_given_even_if_its_variance_is_refused():
    chain = Chain(3, 1e-8, 1e-3, motion=Brownian(1))
    means, matrix = by_generator(chain, 1)
    assert close(exact.moment(chain, 3, 2, time=1), means[2] ** 2 + matrix[2, 2])


def test_a_chain_of_unequal_particles():
    made = Network.chain(np.array([1, 0.5]), (2, 3), Point(1), 0.1, clock=Gamma(2))
    edges = [(1, "source", 1), (2, 1, 0.5)]
    assert made == Network(edges, {1: 2, 2: 3}, Point(1), 0.1, clock=Gamma(2))
    assert Network.chain(k for k in (1, 0.5)) == Network.chain([1, 0.5], {2: 1, 1: 1})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Chain(2, reset_rate=[1, 2]), "use Network.chain"),
        (lambda: Network.chain(3), "reset_rates must be a list"),
        (lambda: Network.chain([]), "reset_rates must be a list"),
        (lambda: Network.chain([1, 0]), "reset_rates must be positive"),
        (lambda: Network.chain([1, 2], [1]), "2 reset_rates, but 1 values of D"),
        (lambda: exact.covariance(UNEQUAL, 1, 2, time=1, lag=-2), "must not be negative"),
        (lambda: exact.correlation(UNEQUAL, 1, 2, time=1, lag=-1), "at time 0"),
        (lambda: exact.correlation_matrix(UNEQUAL, time=0), "at time 0"),
        (lambda: exact.covariance_matrix(UNEQUAL, time=[1, 2]), "a matrix is for one time"),
        (lambda: exact.moment(UNEQUAL, 1, 3, time=1), "up to order 2"),
        (lambda: exact.variance(Chain(2, clock=Gamma(2)), 1, time=1), "Gamma"),
        (lambda: exact.covariance_matrix(Chain(2, motion=Stable(1.5)), time=1), "Stable"),
        (lambda: exact.density(loop(noise=0), "c", 0, time=1), "same D"),
        (lambda: exact.accumulation_time(loop(noise=0), "c", 0), "same D"),
        (lambda: exact.accumulation_time(Chain(2, copy_noise=1), 1, 0), "copy_noise"),
        (lambda: exact.accumulation_time(Chain(2, motion=Brownian(1)), 1, 0), "Brownian"),
        (lambda: exact.accumulation_time(Chain(2), 1, 1000), "steady density there is below"),
        (lambda: exact.covariance_matrix(Chain(3001), time=1), "at most 3,000 nodes"),
        (lambda: exact.covariance_matrix(Network.chain([1e6, 1] * 50), time=99), "would take"),
        (lambda: exact.variance(Chain(999, motion=Brownian(1e6)), 999, time=1), "too far"),
    ],
)
def test_what_cannot_be_right_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
