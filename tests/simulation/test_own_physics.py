"""Models that a user may well write give the right numbers, or are refused."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

from motions import EDGES, Age, sigmas
from nested_resetting import Brownian, Chain, Gamma, Network, Partial, Stable, exact
from nested_resetting.errors import InputError
from nested_resetting.simulation import first_passage, sample, trajectory
from nested_resetting.simulation.shared.linear_motion import affine_steps

LIMIT = 4.5


@dataclass
class Euler:
    """A harmonic trap, in so many steps, or in steps of at most this length."""

    trap: float = 1.0
    steps: int = 1
    longest: float = math.inf

    def step(self, x, dt, rng):
        length, left = np.minimum(dt / self.steps, self.longest), dt
        while (left > 1e-12 * dt).any():
            h = np.minimum(length, left)
            x, left = x - self.trap * x * h + np.sqrt(2 * h) * rng.standard_normal(len(x)), left - h
        return x


@dataclass
class Scaled:
    """A displacement that grows as dt^power. It has no memory only for the power 1/2."""

    power: float

    def step(self, x, dt, rng):
        return x + dt**self.power * rng.standard_normal(len(x))


@pytest.mark.parametrize(
    "call",
    [
        lambda: sample(Chain(4, motion=Euler()), 100, 1),
        lambda: sample(Chain(4, motion=Euler(0.1)), 100, 1),
        lambda: sample(Chain(4, motion=Euler(longest=0.5)), 100, 1),
        lambda: sample(Chain(1, motion=Euler(20, longest=0.05)), 100, 1),
        lambda: sample(Chain(2, motion=Euler(steps=5)), 100, 1, time=9),
        lambda: sample(Chain(1000, 1, 300, motion=Euler()), 100, 1, nodes=[1000]),
        lambda: sample(Network.chain([1e-3, 50], motion=Euler(1e-3)), 100, 1, nodes=[1]),
        lambda: sample(Chain(2, motion=Scaled(0.7)), 100, 1),
        lambda: trajectory(Chain(2, motion=Scaled(0.3)), 10, 1, 0.01),
        lambda: first_passage(Chain(3, motion=Euler()), 1, 50, 1, interval=0.01, nodes=[3]),
    ],
)
def test_a_step_that_is_not_exact_is_refused(call):
    with pytest.raises(InputError, match="step is not exact"):
        call()


@pytest.mark.parametrize("motion", [Euler(longest=0.02), Euler(steps=100)], ids=repr)
def test_a_step_that_divides_its_time_finely_is_accepted_and_nearly_right(motion):
    x = sample(Chain(2, motion=motion), 10_000, 1)
    assert sigmas(x**2, exact.variance(Chain(2, motion=Brownian(trap=1)), [1, 2])) < LIMIT


class Renormalising:
    """It flies straight on. Each call changes its second component by a rounding error."""

    def start(self, x, rng):
        return np.column_stack([x, rng.uniform(1, 2, len(x))])

    def step(self, state, dt, rng):
        return np.column_stack([state[:, 0] + dt * state[:, 1], state[:, 1] * (1 + 2e-16)])


def test_rounding_does_not_make_a_step_inexact():
    x = sample(Chain(2, motion=Renormalising()), 5000, 1)
    assert sigmas(x[:, :, 0], [1.5, 3]) < LIMIT


def test_a_single_euler_step_serves_where_every_step_is_short():
    assert trajectory(Chain(2, motion=Euler()), 5, 1, 0.005).positions.shape == (1001, 2)


def test_a_diffusion_that_would_do_nothing_is_refused():
    for make in (
        lambda: Chain(2, 0.5, motion=Age()),
        lambda: Network(EDGES, {"a": 1, "b": 1, "c": 2}, motion=Age()),
        lambda: Network.from_graph([[0, 1], [0, 0]], 0, "influences", diffusion=3, motion=Age()),
    ):
        with pytest.raises(InputError, match="`diffusion` would have no effect on Age"):
            make()


class Seldom:
    def land(self, own, other, rng):
        np.copyto(own, other, where=rng.random(len(own)) < 0.1)  # a jump may change its arguments
        return own


class Still:
    def step(self, x, dt, rng):
        return x


def test_only_a_reset_that_takes_place_misses_its_aim():
    x = sample(Chain(2, 0.7, 10, copy_noise=1.5, jump=Seldom()), 10_000, 1, time=14)
    assert sigmas(x**2, exact.variance(Chain(2, 0.7, 1, copy_noise=1.5), [1, 2])) < LIMIT
    # Here the first reset goes from the source's position to that same position.
    x = sample(Chain(1, 1, 10, copy_noise=1.5, motion=Still(), jump=Seldom()), 20_000, 1, time=1)
    assert sigmas(x**2, 1.5**2 * (1 - math.exp(-1))) < LIMIT


class Flight:
    def step(self, x, dt, rng):
        return x + affine_steps(Stable(0.05).equation, dt, 1.0, rng)[1]


@pytest.mark.parametrize("motion", [Stable(0.05), Flight()], ids=["ours", "a user's"])
def test_partial_resets_of_a_very_wide_flight_have_settled(motion):
    x = sample(Chain(1, motion=motion, jump=Partial(0.2)), 3000, 1)
    assert sigmas(np.log10(np.abs(x)), 43.84) < LIMIT


def test_the_burn_in_of_a_network_allows_for_small_resets():
    network = Network(EDGES, motion=Brownian(drift=1), jump=Partial(0.02))
    assert sigmas(sample(network, 300, 1), exact.moment(network, network.nodes, 1)) < LIMIT


def test_each_reset_of_a_burst_covers_its_share_of_the_way():
    edges = [(node, "source", 1) for node in "abc"]
    path = trajectory(
        Network(edges, motion=Age(), clock=Gamma(0.01), jump=Partial(0.1)), 500, 1, 100
    )
    waits, landings = (
        np.diff(path.reset_times[own := path.copier == "b"], prepend=0),
        path.landings[own],
    )
    assert np.mean(waits == 0) > 0.3
    assert landings == pytest.approx(0.9 * (np.append(0, landings[:-1]) + waits))
