"""Statistical tests allow 5 error bars."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.special import erfc

from models import FEEDBACK, as_network, scales
from nested_resetting import Chain, Network, Normal, Point, Sites, exact
from nested_resetting.simulation import first_passage, trajectory
from nested_resetting.studies.outlook.second_simulation import passage_times


def has_mean(times, expected):
    return np.all(np.abs(times.mean(axis=0) - expected) < 5 * stats.sem(times))


def test_the_second_particle_has_its_reference_values():
    counted = exact.mean_first_passage(Chain(2), 2, [1, 2, 4, 8])
    assert counted == approx([1.583693, 4.471415, 23.51622, 702.139], rel=2e-6)
    touched = exact.mean_first_passage(Chain(2), 2, [1, 2, 4], jumps_count=False)
    assert touched == approx([1.742462, 4.699938, 24.07948], rel=1e-6)


@given(scales, scales, st.sampled_from([-1, 1]))
def test_units_and_sides_do_not_matter(diffusion, rate, side):
    chain = Chain(2, diffusion, rate, Point(3.0))
    found = exact.mean_first_passage(chain, [1, 2], 3 + side * 2 * chain.decay_length)
    assert rate * found == approx([math.expm1(2), 4.471415], rel=1e-6)


@pytest.mark.parametrize("jumps_count", [True, False])
@pytest.mark.parametrize("kind", [lambda chain: chain, as_network], ids=["chain", "network"])
def test_simulated_means_are_the_exact_ones(kind, jumps_count):
    chain = Chain(4, 0.5, 2.0, Point(1.0))
    times = first_passage(kind(chain), 0.2, 300_000, 1, jumps_count)
    assert has_mean(times[:, :2], exact.mean_first_passage(chain, [1, 2], 0.2, jumps_count))


def test_with_hardly_any_resets_the_times_have_levys_law_up_to_the_limit():
    times = first_passage(Chain(1, reset_rate=1e-9), 1, 4_000_000, seed=2, max_time=5)[:, 0]
    assert times[np.isfinite(times)].max() <= 5 and np.isinf(times).any()
    limits = np.array([0.05, 0.3, 1, 5])
    assert has_mean(times[:, None] <= limits, erfc(1 / np.sqrt(4 * limits)))


def test_a_particle_that_hardly_diffuses_arrives_by_a_jump_or_not_at_all():
    chain = Chain(2, 1e-12, source=Sites([0, 4], [3, 1]))
    assert has_mean(first_passage(chain, 3, 100_000, seed=3)[:, 0], 4)
    assert np.isinf(first_passage(chain, 3, 100, 3, jumps_count=False, max_time=50)).all()
    noisy = Chain(1, 1e-12, copy_noise=1)
    assert has_mean(first_passage(noisy, 1, 100_000, seed=3), 1 / stats.norm.sf(1))


@pytest.mark.slow
def test_a_network_with_cycles_agrees_with_finely_sampled_paths():
    """A step dt hides crossings as if the target were 0.58 sqrt(2 D dt) further away."""
    reached = [
        trajectory(FEEDBACK, 2, seed, 1e-4).positions.max(axis=0) >= 1.5 for seed in range(1500)
    ]
    chances = np.isfinite(first_passage(FEEDBACK, 1.5, 200_000, seed=4, max_time=2)).mean(axis=0)
    assert has_mean(np.array(reached, float), chances)


@pytest.mark.parametrize(
    ("model", "n"),
    [
        (Chain(3), 3),
        (Chain(2, source=Normal(0, 1)), 1),
        (Chain(2, copy_noise=1), 1),
        (Network([("a", "source", 1)]), "a"),
    ],
)
def test_what_has_no_formula_points_to_the_simulation(model, n):
    with pytest.raises(ValueError, match=r"use simulation\.first_passage"):
        exact.mean_first_passage(model, n, 1)


@pytest.mark.slow
def test_a_second_kernel_agrees_for_the_particles_that_have_no_formula():
    first = first_passage(Chain(4), 3, 1_000_000, seed=1)
    passage_times(np.random.default_rng(1), 3.0, second := np.empty_like(first))
    error = np.sqrt((first.var(axis=0) + second.var(axis=0)) / len(first))
    assert np.all(np.abs(first.mean(axis=0) - second.mean(axis=0)) < 4 * error)


@pytest.mark.slow
@pytest.mark.parametrize(("target", "places"), [(1, {1}), (2, {3}), (4, {8, 9, 10})])
def test_the_best_places_if_jumps_do_not_count(target, places):
    times = first_passage(Chain(12), target, 400_000, seed=2, jumps_count=False)
    assert times.mean(axis=0).argmin() + 1 in places
