"""Entropy production, information and noisy copies."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse, stats
from scipy.sparse.linalg import spsolve

from models import FEEDBACK, SOURCES, as_network
from nested_resetting import Chain, Network, Normal, Sites, Uniform, exact
from nested_resetting.exact import irreversibility

NOISY = Network(FEEDBACK.edges, FEEDBACK.diffusion, FEEDBACK.source, copy_noise=0.5)


def schnakenberg(channels):
    """Each channel is a matrix of rates [from, to]; the last is undone by itself too."""
    total = sum(channels)
    generator = (total - sparse.diags_array(total.sum(axis=1))).T.tolil()
    generator[0] = 1
    p = spsolve(generator.tocsc(), np.eye(1, total.shape[0])[0])
    produced = 0.0
    for rates in channels:
        i, k = rates.nonzero()
        forth, back = rates[i, k], rates[k, i]
        produced += np.sum(p[i] * forth * np.log(forth / back))
    return produced


def test_the_formula_is_that_of_a_master_equation_on_a_lattice():
    x = np.arange(-18, 18.1, 0.75)
    size, same = len(x), sparse.eye_array(len(x))
    hops = sparse.diags_array([1 / 0.75**2] * 2, offsets=[-1, 1], shape=(size, size))
    miss = stats.norm.pdf(x[:, None] - x)
    miss /= miss.sum(axis=1, keepdims=True)
    first = sparse.kron(np.tile(miss[size // 2], (size, 1)), same)
    second = sparse.block_diag([np.tile(row, (size, 1)) for row in miss])
    channels = [sparse.csr_array(c) for c in (first, second, sparse.kronsum(hops, hops))]
    assert schnakenberg(channels) == approx(exact.entropy_production(Chain(2, copy_noise=1)), 1e-4)


def test_one_particle_on_a_lattice_agrees_for_a_source_with_sites():
    x = np.arange(-22, 22.01, 0.1)
    blurred = 0.25 * stats.norm.pdf(x, -1, 0.8) + 0.75 * stats.norm.pdf(x, 2, 0.8)
    hops = sparse.diags_array([100.0] * 2, offsets=[-1, 1], shape=2 * x.shape)
    channels = [sparse.csr_array(c) for c in (np.tile(0.1 * blurred, (len(x), 1)), hops)]
    chain = Chain(1, source=Sites([-1, 2], [1, 3]), copy_noise=0.8)
    assert schnakenberg(channels) == approx(exact.entropy_production(chain), rel=1e-3)


def test_entropy_production_has_its_reference_values():
    found = [exact.entropy_production(Chain(n, copy_noise=0.5)) for n in (1, 2, 3, 8)]
    assert found == approx([4, 12.5, 24.375, 120.24658203125], rel=1e-12)
    assert exact.entropy_production(Chain(1, 3, source=Normal(5, 2))) == approx(3 / 4)
    assert exact.entropy_production(NOISY) == approx(40.60649245, rel=1e-9)
    assert exact.variance(NOISY, ["a", "b", "c"]) == approx([5.35416667, 6.10416667, 8.52083333])
    long = exact.entropy_production(Chain(10**7, copy_noise=1))
    assert long == approx(4 * 10**10.5 / math.sqrt(math.pi), rel=1e-3)


@pytest.mark.parametrize(
    "model", [Chain(1), Chain(2, source=Normal(0, 1)), Chain(1, source=Uniform(0, 1)), FEEDBACK]
)
def test_a_jump_that_cannot_be_undone_produces_infinite_entropy(model):
    assert exact.entropy_production(model) == math.inf


@pytest.mark.parametrize("source", SOURCES, ids=str)
def test_a_chain_and_its_network_agree(source):
    chain = Chain(5, 0.7, 1.3, source, copy_noise=0.4)
    assert exact.entropy_production(as_network(chain)) == approx(exact.entropy_production(chain))


def test_information_has_its_reference_values():
    n = [1, 2, 8, 32]
    normal, bit = (Chain(32, source=s) for s in (Normal(0, 1), Sites([-1, 1], [1, 1])))
    expected = [0.25884836, 0.12491401, 0.03076069, 0.00776187]
    assert exact.information(normal, n) == approx(expected, abs=1e-8)
    expected = [0.24772038, 0.12646450, 0.03083459, 0.00776348]
    assert exact.information(bit, n) == approx(expected, abs=1e-8)
    assert exact.information(Chain(1), 1) == 0
    assert exact.information(Chain(1, source=Sites([0, 1e4], [1, 1])), 1) == approx(math.log(2))


CALLS = {
    "density": lambda model: exact.density(model, 2, 0.5),
    "relaxing density": lambda model: exact.density(model, 2, 0.5, time=1),
    "relaxing variance": lambda model: exact.variance(model, 2, time=1),
    "accumulation_time": lambda model: exact.accumulation_time(model, 2, 0.5),
    "moment": lambda model: exact.moment(model, 2, 4),
    "lagged": lambda model: exact.covariance(model, 2, 1, lag=1),
    "mean_first_passage": lambda model: exact.mean_first_passage(model, 2, 1),
    **{
        name: lambda model, name=name: getattr(exact, name)(model, 2)
        for name in ("variance", "excess_kurtosis", "information")
    },
    **{
        name: lambda model, name=name: getattr(exact, name)(model, 1, 2)
        for name in ("covariance", "correlation", "log_correlation")
    },
    **{
        name: getattr(exact, name)
        for name in ("covariance_matrix", "correlation_matrix", "entropy_production")
    },
}


def test_no_function_that_takes_a_model_is_left_out_below():
    assert set(exact.__all__) - set(CALLS) == {"meeting_probability"}


@pytest.mark.parametrize("name", CALLS)
def test_copy_noise_is_honoured_or_refused_by_name(name):
    plain = Chain(2) if "passage" in name else Chain(2, source=Normal(0, 1))
    on_chain = "passage" in name or "relaxing" in name
    for kind in (lambda chain: chain, as_network)[: 2 - on_chain]:
        without = CALLS[name](kind(plain))
        try:
            assert not np.allclose(CALLS[name](kind(replace(plain, copy_noise=1))), without)
        except ValueError as error:
            assert "copy_noise" in str(error)


def test_entropy_production_keeps_its_digits_where_diffusion_is_far_below_the_noise():
    slow, slower = (
        Chain(1, 1e-4, 1, Sites([-1, 1], [1, 1]), 1),
        Chain(1, 1e-9, 1, Uniform(-1, 1), 1),
    )
    assert exact.entropy_production(slow) == approx(5.50410585e-5, rel=1e-8, abs=0)
    assert exact.entropy_production(slower) == approx(7.50815141e-10, rel=1e-8, abs=0)


@pytest.mark.parametrize("diffusion", [1e-18, 1e-9, 1e-3, 1, 1e6])
@pytest.mark.parametrize("source", [Uniform(0, 1e-7), Uniform(0, 1e-4), Sites([0, 1e-4], [1, 3])])
def test_a_source_that_the_noise_hides_produces_the_entropy_of_a_normal_one(source, diffusion):
    def production(law):
        loop = [("a", "source", 1), ("a", "b", diffusion), ("b", "a", 2)]
        listener = Network(loop, diffusion, law, copy_noise=1)
        return irreversibility._at_the_source(listener)

    expected = production(Normal(0, math.sqrt(source.variance)))
    assert production(source) == approx(expected, rel=1e-7, abs=0)


@pytest.mark.parametrize("diffusion", [1e-18, 1e-6])
def test_sites_that_are_far_apart_each_produce_the_entropy_of_a_point(diffusion):
    chain = Chain(1, diffusion, 1, Sites([0, 1e4], [1, 3]), 1)
    assert exact.entropy_production(chain) == approx(diffusion, rel=1e-7, abs=0)
