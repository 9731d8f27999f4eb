"""Exact results keep their stated accuracy over the whole accepted range, or are refused."""

import math
import sys
from dataclasses import replace

import mpmath as mp
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import high_precision
from models import as_network
from nested_resetting import Chain, Network, Normal, Point, Sites, Uniform, exact
from nested_resetting.exact.one_particle import bin_probabilities

ACCURACY = 1e-9
# Equal, equal up to rounding, or up to forty decades apart.
scales = st.one_of(
    st.sampled_from([0.3, 0.1 + 0.2, 0.2, 0.1, 1.0, 1 + 2e-16, 1 + 1e-9]),
    st.floats(-3, 3).map(lambda power: 10**power),
    st.integers(-20, 20).map(lambda power: float(f"1e{power}")),
)
places = st.one_of(st.just(0.0), scales, scales.map(lambda x: -x))
sources = st.one_of(
    st.builds(Point, places),
    st.builds(Normal, places, scales),
    st.lists(places, min_size=2, max_size=2, unique=True).map(lambda ends: Uniform(*sorted(ends))),
    st.lists(st.tuples(places, scales), min_size=2, max_size=3).map(
        lambda sites: Sites(*zip(*sites, strict=True))
    ),
)
noises = st.one_of(st.just(0.0), scales)


@st.composite
def networks(draw, noise=noises):
    rates = {(n, draw(st.integers(0, n - 1))): draw(scales) for n in range(1, 5)}
    more = st.tuples(st.integers(1, 4), st.integers(0, 4)).filter(lambda ends: ends[0] != ends[1])
    rates |= draw(st.dictionaries(more, scales, max_size=4))
    edges = [(n, m or "source", rate) for (n, m), rate in rates.items()]
    return Network(edges, {n: draw(scales) for n in range(1, 5)}, draw(sources), draw(noise))


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(400):
        yield


def close(expected):
    return approx(float(expected), rel=ACCURACY, abs=1e-280)


def test_rates_that_are_equal_up_to_rounding():
    network = Network([("a", "source", 0.3), ("b", "a", 0.2), ("b", "source", 0.1), ("c", "b", 5)])
    assert exact.covariance(network, "c", "a", lag=[2, 5]) == approx([2.68871205, 2.04263815])


def test_the_density_beside_a_node_that_hardly_diffuses():
    edges = [("a", "source", 1), ("a", "c", 0.5), ("b", "a", 1), ("c", "b", 2)]
    assert exact.density(Network(edges, {"a": 1, "b": 1e-16, "c": 1}), "c", 0) == approx(0.2810846)


def test_the_density_in_a_cycle_that_hardly_hears_the_source():
    network = Network([("a", "source", 1e-12), ("a", "c", 1), ("b", "a", 1), ("c", "b", 1)])
    for x in (0, 1e6):
        assert exact.density(network, "c", x) == close(high_precision.density(network, 2, x))


def test_a_high_moment_of_a_lopsided_source():
    chain = Chain(2, diffusion=1e-8, source=Sites([-1, 1], [1, 9]))
    assert exact.moment(chain, 1, 60) == approx(1.000035401, rel=1e-9)


@given(networks(), st.floats(-3, 1.5))
def test_covariances_at_any_lag(network, power):
    c, rates = high_precision.covariances(network), high_precision.generator(network)[0]
    nodes, expected = np.array(network.nodes), np.array(c.tolist(), float)
    np.testing.assert_allclose(exact.covariance_matrix(network), expected, ACCURACY, 1e-280)
    stds = np.sqrt(expected.diagonal())
    with np.errstate(divide="ignore"):
        logs = np.log(expected[0, 1:] / stds[0] / stds[1:])
    assume(np.all(expected[0, 1:] > 1e-280))
    assert exact.log_correlation(network, nodes[0], nodes[1:]) == approx(logs, abs=ACCURACY)
    for time in (1 / network.wiring.rate.max(), network.memory_time / 30):
        lag = min(time * 10**power, 1e20)
        lagged = np.array((mp.expm(rates * lag) * c).tolist(), float) / np.outer(stds, stds)
        assert exact.correlation(network, nodes[:, None], nodes, lag=lag) == approx(
            lagged, abs=ACCURACY
        )


@given(networks(), st.integers(4, 40))
def test_moments_and_kurtosis(network, order):
    found = [column[3] for column in high_precision.moments(network, order + 1)]
    central = [
        mp.fsum(mp.binomial(n, k) * found[k] * (-found[1]) ** (n - k) for k in range(n + 1))
        for n in range(5)
    ]
    assert 3 + exact.excess_kurtosis(network, 4) == close(central[4] / central[2] ** 2)
    if abs(found[order]) > sys.float_info.max:
        with pytest.raises(ValueError, match="too large for a double"):
            exact.moment(network, 4, order)
    else:  # an odd moment may vanish, and is then accurate next to its neighbours
        size = mp.sqrt(abs(found[order - 1] * found[order + 1])) * (order % 2)
        error = abs(exact.moment(network, 4, order) - found[order])
        assert error <= ACCURACY * abs(found[order]) + 1e-14 * size + 1e-280


@given(networks(st.just(0.0)), st.integers(0, 3), st.sampled_from([0, 1e-6, 0.3, -2, 30]))
def test_densities_from_the_cusp_to_the_far_tail(network, node, distance):
    name = network.nodes[node]
    width = math.sqrt(exact.variance(Network(network.edges, network.diffusion), name))
    for scale in (width, math.sqrt(exact.variance(network, name))):
        x = network.source.landmarks[-1] + distance * scale
        assert exact.density(network, name, x) == close(high_precision.density(network, node, x))


@given(st.builds(Chain, st.just(4), scales, scales, sources, noises), st.integers(0, 12))
def test_a_chain_is_as_accurate_as_its_network(chain, order):
    network, lag = as_network(chain), min(2 / chain.reset_rate, 1e20)
    x = chain.source.landmarks[0] + chain.decay_length * np.array([0, 1, -300])
    asks = [exact.covariance_matrix, lambda model: 3 + exact.excess_kurtosis(model, [1, 4])]
    asks += [lambda model: exact.covariance(model, [1, 4], [[2], [3]], lag=lag)]
    if order < 6:
        asks += [lambda model: exact.moment(model, 3, 2 * order)]
    if not chain.copy_noise:
        asks += [lambda model: exact.density(model, 4, x)]
    for ask in asks:
        np.testing.assert_allclose(ask(chain), ask(network), ACCURACY, 1e-280)


@given(scales, scales, sources, scales, st.sampled_from([0, 0.5, -3, 20]))
def test_the_density_with_noisy_copies(diffusion, rate, source, noise, distance):
    assume(not isinstance(source, Uniform))
    chain = Chain(1, diffusion, rate, source, noise)
    x = source.landmarks[0] + distance * (noise + chain.decay_length)
    std = math.hypot(noise, getattr(source, "std", 0))
    assume(std <= 1e20)
    parts = [as_network(Chain(1, diffusion, rate, Normal(site, std))) for site in source.landmarks]
    shares = getattr(source, "probabilities", [1])
    expected = mp.fdot(shares, [high_precision.density(part, 0, x) for part in parts])
    assert exact.density(chain, 1, x) == close(expected)


@given(scales, scales, sources, st.floats(-12, 2.5), st.sampled_from([0, 1e-7, 1, -25]))
def test_relaxation_at_any_time(diffusion, rate, source, power, distance):
    assume(isinstance(source, Point | Sites) and 1e-20 <= (time := 10**power / rate) <= 1e20)
    chain, rt = Chain(1, diffusion, rate, source), mp.mpf(rate) * time
    unit = mp.sqrt(mp.mpf(diffusion) / rate)
    x = source.landmarks[0] + distance * float(unit * mp.sqrt(min(rt, 1)))
    mean, square = (high_precision.source_moment(source, order) for order in (1, 2))

    def renewed(z):
        ends = (mp.exp(s * z) * mp.erfc(z / (2 * mp.sqrt(rt)) + s * mp.sqrt(rt)) for s in (-1, 1))
        return (next(ends) - next(ends)) / (4 * unit)

    density = mp.exp(-rt) * mp.npdf(x, mean, unit * mp.sqrt(2 * rt))
    for site, share in zip(source.landmarks, getattr(source, "probabilities", [1]), strict=True):
        density += share * renewed(abs(mp.mpf(x) - site) / unit)
    assert exact.density(chain, 1, x, time=time) == close(density)
    variance = (2 * unit**2 + square - mean**2) * (1 - mp.exp(-rt))
    assert exact.variance(chain, 1, time=time) == close(variance)


@pytest.mark.parametrize(("n", "j"), [(10**7 - 1, 1), (10**6, 3000), (10**6, 10**6), (3, 10**6)])
@pytest.mark.slow
def test_far_down_a_long_chain(n, j):
    """Against the binomial tail that the meeting probabilities sum to."""
    with mp.workdps(40):
        m = n + j
        term, total = mp.binomial(n + m, m) / mp.mpf(2) ** (n + m), 0
        for k in range(1, min(n, 20_000) + 1):
            term *= mp.mpf(n - k + 1) / (m + k)
            total += 4 * k * k * term
        expected = float(mp.log(total / mp.sqrt(n * m)))
    assert exact.log_correlation(Chain(m), n, m) == approx(expected, rel=1e-12, abs=ACCURACY)


def test_a_long_lag_far_down_a_chain():
    """Particle 1 passes its covariance on by halves, which sums to a closed form."""
    n, lag = 3_000_000, 3e6 - 1000
    with mp.workdps(30):
        logs = (k * mp.log(lag) - lag - mp.loggamma(k + 1) for k in range(n - 1, n - 90, -1))
        expected = mp.fsum(2 * mp.exp(log) / 2**back for back, log in enumerate(logs))
    assert exact.covariance(Chain(n), n, 1, lag=lag) == close(expected)


def test_never_meeting_far_down_a_chain():
    n = 10**7
    assert exact.meeting_probability(n, 1, 0) == close(mp.binomial(2 * n, n) / mp.mpf(4) ** n)


@pytest.mark.slow
@given(networks(st.just(0.0)))
def test_bins_and_information_agree_with_the_density(network):
    centred = Network(network.edges, network.diffusion)
    std, finest = math.sqrt(exact.variance(centred, 4)), min(centred.diffusion.values())
    finest = math.sqrt(finest / centred.wiring.total_rates.max())
    assume(1e-20 < std < 1e19 and finest < std < 1e9 * finest)
    logs = np.arange(math.log(finest) - 25, math.log(std) + 30, 0.1)
    x, weights = np.exp(logs), 0.2 * np.exp(logs)
    blurred = Network(network.edges, network.diffusion, Normal(0, std))
    entropies = [
        -weights @ (p * np.log(std * p + 1e-300))
        for p in (exact.density(model, 4, x) for model in (blurred, centred))
    ]
    assert exact.information(blurred, 4) == approx(entropies[0] - entropies[1], abs=1e-7)
    pair = Network(network.edges, network.diffusion, Uniform(-std, std))
    within = 2 * std * exact.density(pair, 4, 0)
    assert bin_probabilities(centred, 4, np.array([-std, std])) == approx([within], abs=1e-8)


@given(st.builds(Chain, st.just(3), scales, scales, sources, noises))
def test_information_is_bounded_and_does_not_depend_on_the_kind_of_model(chain):
    values = exact.information(chain, [1, 3])
    assert values == approx(exact.information(as_network(chain), [1, 3]), abs=1e-7)
    spread = exact.variance(replace(chain, source=Point()), [1, 3])
    # No sum beats a Gaussian, and no spread is further from one than a two-sided exponential.
    most = np.log1p(chain.source.variance / spread) / 2 + math.log(math.pi / math.e) / 2
    assert values[1] <= values[0] + 1e-7 and np.all(values <= most + 1e-7)
