"""Both engines agree with the plain simulator on irregular networks, for every kind.

The networks have cycles, unequal rates and D, and shuffled names. The plain simulator's laws are
written out here, and take nothing from the model's objects.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import levy_stable

import reference_simulator
from motions import Hesitant, KeepsHeading, RunAndTumble, sigmas_apart
from nested_resetting import (
    Brownian,
    Gamma,
    Network,
    Normal,
    Pareto,
    Partial,
    Periodic,
    Point,
    Poisson,
    Shared,
    Stable,
    Uniform,
)
from nested_resetting.kinds import kind_name, kinds_of
from nested_resetting.simulation import first_passage, sample, trajectory
from nested_resetting.simulation.general import backward
from nested_resetting.simulation.shared.part import Part

LIMIT = 4.6  # standard errors, for about 50 statistics in each comparison
FLIGHTS = levy_stable.rvs(1.3, 0, size=500_000, random_state=0)


def in_a_trap(x, dt, d, rng):
    left = np.exp(-0.3 * dt)
    return 2 + (x - 2) * left + np.sqrt(d / 0.3 * (1 - left**2)) * rng.standard_normal(len(x))


def in_flight(x, dt, d, rng):
    return x + (d * dt) ** (1 / 1.3) * rng.choice(FLIGHTS, len(x))


MOTIONS = {
    "free": (Brownian(), lambda x, dt, d, rng: rng.normal(x, np.sqrt(2 * d * dt))),
    "drift": (Brownian(0.7), lambda x, dt, d, rng: rng.normal(x + 0.7 * dt, np.sqrt(2 * d * dt))),
    "trap": (Brownian(0.6, 0.3), in_a_trap),
    "flight": (Stable(1.3), in_flight),
    "active": (RunAndTumble(), lambda x, dt, d, rng: RunAndTumble().step(x, dt, rng)),
}
CLOCKS = {
    "poisson": (Poisson(), lambda rng, count: rng.exponential(size=count)),
    "regular": (Gamma(6), lambda rng, count: rng.gamma(6, 1 / 6, count)),
    "bursty": (Gamma(0.05), lambda rng, count: rng.gamma(0.05, 20, count)),
    "periodic": (Periodic(), lambda rng, count: np.ones(count)),
    "pareto": (Pareto(5), lambda rng, count: 0.8 * (1 + rng.pareto(5, count))),
}
JUMPS = {
    "whole": (Partial(1), lambda own, other, rng: other),
    "partial": (Partial(0.6), lambda own, other, rng: 0.4 * own + 0.6 * other),
    "hesitant": (Hesitant(), Hesitant().land),
    "heading": (KeepsHeading(), KeepsHeading().land),
}


@dataclass
class Case:
    seed: int
    motion: str
    clock: str
    jump: str
    shared: bool = False
    noise: float = 0.0
    several: bool = False
    totals: tuple = ()  # the total rates, in the order of `diffusion`, unless they are random

    @cached_property
    def edges(self):
        """A ring of four nodes with two chords, of which two nodes hear the source."""
        rng = np.random.default_rng(self.seed)
        a, b, c, d = rng.permutation(["m", "10", "9", "B"]).tolist()
        pairs = [(a, "source"), (c, "source"), (b, a), (c, b), (d, c), (a, d), (b, d), (a, b)]
        rates = np.exp(rng.uniform(-1.2, 1.2, len(pairs))) * [2, 2, 1, 1, 1, 1, 1, 1]
        if totals := (1.7,) * 4 if self.shared else self.totals:
            rates /= [
                sum(r for (n, _), r in zip(pairs, rates, strict=True) if n == node)
                / totals[list(self.diffusion).index(node)]
                for node, _ in pairs
            ]
        edges = [(*pair, float(rate)) for pair, rate in zip(pairs, rates, strict=True)]
        return [edges[k] for k in rng.permutation(len(edges))]

    @property
    def diffusion(self):
        return {"m": 0.15, "10": 2.5, "9": 0.6, "B": 1.2}

    @property
    def hearing(self):
        return {node: rate for node, other, rate in self.edges if other == "source"}

    @property
    def model(self):
        source = dict(zip(self.hearing, (Point(-2), Uniform(1, 3)), strict=True))
        clock = CLOCKS[self.clock][0]
        return Network(
            self.edges,
            1 if self.motion == "active" else self.diffusion,
            source if self.several else Normal(1, 1.5),
            self.noise,
            motion=MOTIONS[self.motion][0],
            clock=Shared(clock) if self.shared else clock,
            jump=JUMPS[self.jump][0],
        )

    def plainly(self, nodes, draws, times, first=None, watch=lambda *_: None):
        one, (rate, other) = next(iter(self.hearing)), self.hearing.values()
        centre = 2 * (other - rate) / (other + rate) if self.several else 1.0
        state = RunAndTumble().start if self.motion == "active" else lambda x, rng: x

        def hear(node, count, rng):
            if not self.several:
                return state(rng.normal(1, 1.5, count), rng)
            return state(np.full(count, -2.0) if node == one else rng.uniform(1, 3, count), rng)

        def move(node, x, dt, rng):
            moved = MOTIONS[self.motion][1](x, dt, self.diffusion[node], rng)
            watch(node, x, moved, dt, rng)
            return moved

        x = reference_simulator.at_times(
            self.edges,
            list(self.diffusion),
            draws,
            times,
            start=lambda count, rng: state(np.full(count, centre), rng),
            hear=hear,
            move=move,
            tick=CLOCKS[self.clock][1],
            land=JUMPS[self.jump][1],
            noise=self.noise,
            shared=self.shared,
            first=first,
        )
        return x[:, :, [list(self.diffusion).index(node) for node in nodes]]


def flat(x):
    return x.reshape(len(x), -1)


FORWARD = [
    Case(1, "free", "poisson", "partial", noise=0.5, several=True),
    Case(2, "trap", "regular", "whole", noise=0.5),
    Case(3, "flight", "pareto", "whole", several=True),
    Case(4, "active", "poisson", "heading"),
    Case(5, "free", "periodic", "hesitant", shared=True),
    Case(6, "trap", "poisson", "whole", shared=True, several=True),
    Case(7, "flight", "periodic", "partial"),
    Case(8, "active", "regular", "partial", shared=True, several=True),
    Case(9, "trap", "pareto", "hesitant", noise=0.5),
    Case(31, "drift", "periodic", "whole", totals=(2, 4, 4, 6)),  # some ticks coincide
    Case(32, "free", "periodic", "partial", noise=0.5, several=True, totals=(4, 2, 8, 2)),
    Case(33, "active", "periodic", "heading", totals=(2, 4, 4, 6)),
    Case(34, "trap", "regular", "partial", shared=True, noise=0.5),
    Case(35, "flight", "poisson", "whole"),
]
STEADY = [
    Case(11, "flight", "poisson", "whole"),
    Case(12, "trap", "regular", "whole", noise=0.5, several=True),
    Case(13, "free", "regular", "whole", shared=True, noise=0.5),
    Case(14, "active", "poisson", "whole", shared=True, several=True),
    Case(15, "trap", "poisson", "partial", several=True),
    Case(16, "active", "poisson", "partial", shared=True),
    Case(17, "free", "pareto", "whole"),
    Case(18, "free", "regular", "whole"),
]
BACK_TO_THE_START = [
    Case(41, "free", "poisson", "whole"),
    Case(42, "trap", "poisson", "whole", noise=0.5, several=True),
    Case(43, "flight", "poisson", "whole", shared=True),
    Case(44, "active", "poisson", "whole", several=True),
]
BRIDGES = [
    Case(51, "free", "poisson", "whole"),
    Case(52, "drift", "poisson", "partial", noise=0.5, several=True),
    Case(53, "drift", "regular", "whole", several=True),
    Case(54, "free", "pareto", "partial", shared=True),
    Case(55, "free", "periodic", "whole", noise=0.5, totals=(2, 4, 4, 6)),
    Case(56, "drift", "regular", "hesitant"),
    Case(57, "drift", "periodic", "whole", shared=True, noise=0.5, several=True),
]


def test_the_cases_have_every_kind():
    for family, laws in (("motion", MOTIONS), ("clock", CLOCKS), ("jump", JUMPS)):
        assert {kind_name(type(each)) for each, _ in laws.values()} | {"shared"} >= {
            *kinds_of(family)
        }


@pytest.mark.parametrize("case", FORWARD, ids=repr)
def test_draws_at_two_times(case):
    first, _, third, _ = case.model.nodes
    for nodes in ([third, first], [first]):  # the nodes upstream come later in the order
        plain = case.plainly(nodes, 6000, [0.4, 1.5])
        assert (
            sigmas_apart(
                flat(sample(case.model, 30_000, 1, time=[0.4, 1.5], nodes=nodes)), flat(plain)
            )
            < LIMIT
        )


@pytest.mark.slow
@pytest.mark.parametrize("case", STEADY, ids=repr)
def test_steady_draws(case):
    nodes = case.model.nodes[::-1]
    plain = case.plainly(nodes, 10_000, [case.model.gathered(np.ones(4)).max() * 9 + 8])[:, 0]
    assert sigmas_apart(flat(sample(case.model, 20_000, 1, nodes=nodes)), flat(plain)) < LIMIT
    assert (
        sigmas_apart(flat(sample(case.model, 10_000, 2, nodes=nodes[1:3])), flat(plain[:, 1:3]))
        < LIMIT
    )


@pytest.mark.slow
def test_steady_periodic_clocks_are_those_with_random_phases():
    case = Case(21, "free", "periodic", "whole")
    plain = case.plainly(case.model.nodes, 25_000, [15], lambda rng, count: rng.random(count))
    assert sigmas_apart(sample(case.model, 100_000, 1), plain[:, 0]) < LIMIT


@pytest.mark.slow
@pytest.mark.parametrize("shared", [False, True])
def test_the_partial_resets_of_a_burst_add_up(shared):
    case = Case(22, "free", "bursty", "partial", shared=shared)
    plain = case.plainly(case.model.nodes, 10_000, [1.0])
    assert sigmas_apart(sample(case.model, 50_000, 1, time=1.0), plain[:, 0]) < LIMIT


@pytest.mark.parametrize("case", FORWARD, ids=repr)
def test_passages_at_looks_and_trajectories(case):
    nodes, looks = case.model.nodes[2::-2], np.arange(1, 7) * 0.25
    plain = case.plainly(nodes, 4000, looks)
    beyond = plain.reshape(4000, 6, 2, -1)[..., 0] >= 2.5
    expected = np.where(beyond.any(axis=1), looks[beyond.argmax(axis=1)], 3.0)
    found = first_passage(case.model, 2.5, 20_000, 1, interval=0.25, nodes=nodes, max_time=1.5)
    assert sigmas_apart(np.minimum(found, 3.0), expected) < LIMIT
    options = {"interval": 0.25, "nodes": nodes, "max_time": 1.5, "until": "first"}
    found = first_passage(case.model, 2.5, 20_000, 2, **options)
    expected[expected > expected.min(axis=1, keepdims=True)] = 3.0
    assert sigmas_apart(np.minimum(found, 3.0), expected) < LIMIT
    path = trajectory(case.model, 1.5, 1, 0.25)
    assert path.positions.shape[:2] == (7, 4) and len(path.landings) == len(path.reset_times)


@pytest.mark.slow
@pytest.mark.parametrize("case", [c for c in FORWARD if c.model.kinetics.is_linear], ids=repr)
def test_many_short_trajectories(case):
    found = np.array([trajectory(case.model, 1.5, k, 0.75).positions[1:] for k in range(2000)])
    assert (
        sigmas_apart(flat(found), flat(case.plainly(case.model.nodes, 6000, [0.75, 1.5]))) < LIMIT
    )


@pytest.mark.parametrize("case", BACK_TO_THE_START, ids=repr)
def test_lineages_that_are_cut_at_the_start(case):
    model = case.model
    for nodes in (model.nodes[::-1], model.nodes[1:3]):
        found = backward.draws(Part.upstream(model, model.indices(nodes)), 1.2, 30_000, 1, 1, False)
        assert sigmas_apart(flat(found), flat(case.plainly(nodes, 6000, [1.2]))) < LIMIT


@pytest.mark.parametrize("jumps_count", [True, False])
@pytest.mark.parametrize("case", BRIDGES, ids=repr)
def test_exact_passages(case, jumps_count):
    """The plain simulator tells in which of its steps a node has arrived, and so by which mark."""
    nodes, marks = case.model.nodes[2::-2], np.array([0.3, 0.7, 1.5])
    now, arrived = np.zeros((4, 8000)), np.full((4, 8000), np.inf)

    def watch(node, before, after, dt, rng):
        n, (a, b) = case.model.index(node), (2.5 - before, 2.5 - after)
        crossed = a * b < case.diffusion[node] * dt * rng.exponential(size=len(a))
        now[n] += dt
        when = np.where(jumps_count & (a <= 0), now[n] - dt, np.where(crossed, now[n], np.inf))
        arrived[n] = np.minimum(arrived[n], when)

    def by_marks(times):
        return 1.0 * np.searchsorted(marks + 1e-9, times)

    case.plainly(nodes, 8000, marks, watch=watch)
    expected = by_marks(arrived[case.model.indices(nodes)].T)
    every, first = (
        first_passage(
            case.model, 2.5, 30_000, seed, jumps_count, nodes=nodes, max_time=1.5, until=until
        )
        for seed, until in enumerate(["all", "first"])
    )
    assert sigmas_apart(by_marks(every), expected) < LIMIT
    assert sigmas_apart(by_marks(first.min(axis=1))[:, None], expected.min(axis=1)[:, None]) < LIMIT
    every[every > every.min(axis=1, keepdims=True)] = np.inf
    assert sigmas_apart(np.minimum(first, 3), np.minimum(every, 3)) < LIMIT


@pytest.mark.parametrize("case", [c for c in FORWARD if c.jump == "partial"][::2], ids=repr)
def test_passages_by_motion_at_looks_are_the_same_in_both_engines(case):
    as_a_users = SimpleNamespace(land=JUMPS["partial"][1])
    found, expected = (
        first_passage(model, 2, 20_000, 1, False, interval=0.4, max_time=3)
        for model in (case.model, replace(case.model, jump=as_a_users))
    )
    assert sigmas_apart(np.minimum(found, 4), np.minimum(expected, 4)) < LIMIT
