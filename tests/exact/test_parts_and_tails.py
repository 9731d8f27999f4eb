"""An exact result that uses only a part of the model is right, and a far tail is never noise."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import poisson

from nested_resetting import (
    Chain,
    Gamma,
    Network,
    Normal,
    Pareto,
    Partial,
    Periodic,
    Point,
    Sites,
    Stable,
    Uniform,
    exact,
)


@pytest.mark.parametrize("time", [None, 1.5])
@pytest.mark.parametrize("fraction", [1, 0.5])
def test_each_node_hears_its_own_source_when_other_nodes_are_left_out(time, fraction):
    sources = {"a": Point(-7), "b": Normal(2, 3), "c": Uniform(4, 6)}
    edges = [(node, "source", rate) for node, rate in zip(sources, (1, 0.5, 2), strict=True)]
    network = Network([*edges, ("d", "c", 1), ("d", "b", 3)], 0.7, sources, jump=Partial(fraction))
    for order in (1, 2):
        together = exact.moment(network, network.nodes, order, time=time)
        alone = [exact.moment(network, node, order, time=time) for node in network.nodes]
        assert alone == approx(together, rel=1e-7)


def test_a_lag_reaches_further_up_a_chain_than_the_time_does():
    """The later particle's lineage must make about 250 hops during the lag."""
    chain, time, lag = Chain(260, 0.7, 2), 0.01, 125
    near = np.arange(5, 16)
    expected = poisson.pmf(260 - near, 2 * lag) @ exact.covariance(chain, near, 10, time=time)
    assert exact.covariance(chain, 260, 10, lag=lag, time=time) == approx(expected, rel=1e-7)


def test_the_tail_of_a_gamma_clock_is_accurate_or_zero():
    x = np.arange(0.0, 70)
    expected = (3 + math.sqrt(2) * x) * np.exp(-math.sqrt(2) * x) * math.sqrt(2) / 8
    found = exact.density(Chain(1, clock=Gamma(2)), 1, x)
    assert expected[60] == approx(2.2e-36, rel=0.02) and found[60] == 0
    assert found[found > 0] == approx(expected[found > 0], rel=1e-3, abs=0)
    assert expected[found == 0].max() < 1e-9 * expected[0]


@pytest.mark.parametrize("clock", [Gamma(0.5), Gamma(1e3), Periodic(), Pareto(50)], ids=repr)
@pytest.mark.parametrize("source", [Normal(0, 2), Uniform(-1, 1), Sites([-3, 0], [1, 2])], ids=repr)
def test_a_tail_only_falls(clock, source):
    found = exact.density(Chain(4, 0.7, 1.9, source, clock=clock), 4, np.geomspace(1, 1e6, 60))
    assert np.all(np.diff(found) <= 0) and found[-1] == 0


def test_the_power_law_of_a_flight_is_kept_far_below_its_peak():
    assert exact.density(Chain(1, motion=Stable(1)), 1, 1e8) * math.pi * 1e16 == approx(1, rel=1e-4)


def test_a_covariance_below_the_accuracy_of_its_solver_is_zero():
    both_ways = [(n + k, n + 1 - k, 0.5) for n in range(99) for k in (0, 1)]
    line = Network([*((n, "source", 1) for n in range(100)), *both_ways])
    found = exact.covariance(line, 0, np.arange(100))
    assert np.all(np.diff(found) <= 0) and found[15] > 0 == found[-1]
