"""Calls that would be refused as too long if they simulated what cannot matter."""

import math

import numpy as np
import pytest
from scipy.special import erf

from motions import Age, Hesitant, sigmas
from nested_resetting import (
    Brownian,
    Chain,
    Gamma,
    Network,
    Partial,
    Periodic,
    Point,
    Shared,
    Sites,
    exact,
)
from nested_resetting.simulation import first_passage, sample, trajectory

LIMIT = 4.5
# Nobody copies the node "busy", which comes first and resets too often to be simulated.
BUSY = [("busy", "hub", 1e14), ("hub", "source", 1), ("leaf", "hub", 2)]


def test_a_forward_run_leaves_out_the_nodes_that_the_chosen_ones_do_not_depend_on():
    network, alone = (Network(edges, jump=Partial(0.5)) for edges in (BUSY, BUSY[1:]))
    nodes = ["leaf", "hub", "leaf"]
    for time in (None, 2.0):
        x = sample(network, 50_000, 1, time=time, nodes=nodes)
        assert sigmas(x**2, exact.variance(alone, nodes, time=time)) < LIMIT
        assert np.array_equal(x[:, 0], x[:, 2])
    for options in ({}, {"interval": 0.1}):
        times = [first_passage(m, 1, 9000, 1, nodes=nodes, **options) for m in (network, alone)]
        assert sigmas(times[0] - times[1], 0) < LIMIT
    assert sample(Network(BUSY, jump=Hesitant()), 9, 1, time=3, nodes="leaf").shape == (9, 1)
    with pytest.raises(ValueError, match="would take about"):
        sample(network, 50_000, 1, time=2.0)


@pytest.mark.parametrize("motion", [Brownian(), Age()])
def test_a_source_that_is_left_out_still_counts_in_the_start(motion):
    edges = [("a", "source", 1), ("b", "source", 3)]
    network = Network(edges, source={"a": Point(-4), "b": Point(4)}, motion=motion)
    assert sample(network, 1, 1, time=0, nodes="a").tolist() == [[2]]
    x = sample(network, 3_000_000, 1, time=1, nodes="a")
    aged = (1 - math.exp(-1)) * isinstance(motion, Age)
    assert sigmas(x, -4 + 6 * math.exp(-1) + aged) < LIMIT
    assert not first_passage(network, 2, 3, 1, nodes="a", interval=1).any()


def test_the_burn_in_is_as_short_as_a_trap_allows():
    for fraction in (1e-12, 0.01, 1):
        chain = Chain(30, 0.7, 1.9, Point(3), motion=Brownian(1, 5), jump=Partial(fraction))
        x, means = sample(chain, 30_000, 1)[:, [0, 29]], exact.moment(chain, [1, 30], 1)
        assert sigmas(x, means) < LIMIT
        assert sigmas((x - means) ** 2, exact.variance(chain, [1, 30])) < LIMIT


@pytest.mark.parametrize("clock", [Gamma(1), Shared()])
def test_a_late_time_costs_no_more_than_the_steady_state(clock):
    chain = Chain(60, 0.7, 1.9, Point(2), clock=clock)
    for time in (20, 1e12):
        x = sample(chain, 20_000, 1, time=time)[:, [0, 30, 59]] - 2
        assert sigmas(x**2, exact.variance(chain, [1, 31, 60], time=min(time, 1e3))) < LIMIT


def test_a_team_that_never_resets_has_the_law_of_its_fastest_walker():
    """Waiting for all would take for ever, since a free walker has no mean passage time."""
    edges = [(n, "source", 1e-15) for n in range(6)]
    times = first_passage(Network(edges, 0.7), -2, 100_000, 1, until="first")
    assert (np.isfinite(times).sum(axis=1) == 1).all()
    at = np.array([0.2, 0.6, 2])
    assert (
        sigmas(1.0 * (times.min(axis=1, keepdims=True) > at), erf(1 / np.sqrt(0.7 * at)) ** 6)
        < LIMIT
    )
    assert sigmas(1.0 * np.isfinite(times), 1 / 6) < LIMIT


@pytest.mark.parametrize("options", [{}, {"interval": 0.1}])
def test_a_search_by_a_team_is_not_refused_for_a_member_that_would_never_arrive(options):
    times = first_passage(Chain(300), 40, 5, 1, until="first", **options)
    assert np.isfinite(times.min(axis=1)).all() and np.isinf(times[:, 0]).all()
    edges = [(n, "source", 1) for n in range(40)]
    apart = Network(edges, source={n: Point(90 if n == 20 else -90) for n in range(40)})
    assert (first_passage(apart, 0, 5, 1, until="first", **options).argmin(axis=1) == 20).all()


def test_a_team_in_lockstep_arrives_as_worked_by_hand():
    """At the first tick both are at 1, and "b" copies "a". Then "b" needs 0.5 more to reach 1.5."""
    edges = [("a", "source", 1), ("b", "a", 1)]
    pair = Network(edges, 1e-20, motion=Brownian(1), clock=Periodic())
    for options in ({"until": "first"}, {"max_time": 1.7}):
        times = first_passage(pair, 1.5, 3, 1, nodes=["b", "a"], **options)
        assert times == pytest.approx(np.array([[1.5, math.inf]] * 3))
    # With half the way, "a" lands at 0.5 and so reaches 1.25 at t = 1.75, after "b".
    halves = Network(edges, 1e-20, motion=Brownian(1), clock=Periodic(), jump=Partial(0.5))
    assert first_passage(halves, 1.25, 1, 1, nodes=["b", "a"])[0] == pytest.approx([1.25, 1.75])


def test_a_pilot_overrules_an_estimate_that_misses_the_way_to_the_target():
    pushed = Chain(2, 1e-6, motion=Brownian(1), clock=Periodic())
    assert first_passage(pushed, 0.99, 1000, 1).mean(axis=0) == pytest.approx(0.99, rel=1e-3)
    # The trap pulls the particle back across the target, after one reset in ten.
    pulled = Chain(1, 0.01, source=Sites([-1, 3], [9, 1]), motion=Brownian(trap=10))
    times = [
        first_passage(pulled, 1, 5000, seed, False, interval=0.01, max_time=longest)
        for seed, longest in ((1, None), (2, 1e3))
    ]
    assert sigmas(times[0] - times[1], 0) < LIMIT
    with pytest.raises(ValueError, match=r"would never end|would take about"):
        first_passage(pushed, 1.5, 1000, 1, nodes=1)


@pytest.mark.parametrize("changes", [{}, {"clock": Periodic()}, {"jump": Hesitant()}])
@pytest.mark.parametrize("target", [1e-300, -1e-160, 1e-90])
def test_a_target_at_almost_no_distance_is_reached_at_once(changes, target):
    assert (first_passage(Chain(2, **changes), target, 50, 1, max_time=5) < 1e-100).all()


def test_a_trajectory_lists_every_reset_even_if_there_are_more_than_expected():
    """Each landing is the position that was copied, and a bursty clock overruns the first guess."""
    for seed in range(20):
        chain = Chain(1, 1e-20, motion=Brownian(drift=1), clock=Gamma(0.01), jump=Partial(0.1))
        path = trajectory(chain, 2000, seed, 1000)
        waits = np.diff(path.reset_times, prepend=0)
        assert path.landings == pytest.approx(0.9 * (np.append(0, path.landings[:-1]) + waits))
    path = trajectory(
        Chain(2, 1e-20, motion=Brownian(1), clock=Periodic(), jump=Partial(0.25)), 2.5, 1, 1
    )
    assert path.landings == pytest.approx([0.75, 1, 1.3125, 1.9375])
    assert (path.copier.tolist(), path.copied.tolist()) == ([1, 2, 1, 2], [0, 1, 0, 1])
