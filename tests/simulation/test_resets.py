"""Partial resets, jumps of the user's, a shared clock, several sources, and passages at looks."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from motions import EDGES, Age, Hesitant, InSpace, KeepsHeading, RunAndTumble, loop, sigmas
from nested_resetting import (
    Brownian,
    Chain,
    Gamma,
    Network,
    Normal,
    Pareto,
    Partial,
    Periodic,
    Point,
    Shared,
    Stable,
    exact,
)
from nested_resetting.errors import InputError
from nested_resetting.measurement import work
from nested_resetting.model import model_from
from nested_resetting.simulation import first_passage, sample, simulate, trajectory

LIMIT = 4.5
ZEALOTS = [("a", "source", 1), ("c", "source", 3), ("a", "b", 1), ("b", "a", 1), ("b", "c", 1)]


def test_a_shared_clock_makes_the_particles_of_a_chain_uncorrelated_but_dependent():
    x, n = sample(Chain(3, 0.7, 1.9, clock=Shared()), 200_000, 1), np.array([1, 2])
    assert sigmas(x[:, :2] * x[:, 2:], 0) < LIMIT
    assert sigmas((x[:, :2] * x[:, 2:]) ** 2, 4 * (0.7 / 1.9) ** 2 * (3 * n + n)) < LIMIT
    ages = sample(Chain(3, motion=Age(), clock=Shared(Periodic())), 50, 1)
    assert np.diff(ages) == pytest.approx(1) and ages[:, 0].std() > 0


def test_a_trajectory_lands_where_its_jump_says():
    chain = Chain(2, motion=Age(), clock=Shared(Periodic()), jump=Partial(0.25))
    path = trajectory(chain, 2, 1, 1)
    assert path.landings.tolist() == [0.75, 1, 1.3125, 1.9375]
    assert path.positions.tolist() == [[0, 0], [0.75, 1], [1.3125, 1.9375]]


@pytest.mark.parametrize("jumps_count", [True, False])
def test_exact_passages_with_a_jump_that_goes_the_whole_way_are_the_papers(jumps_count):
    whole = type("Whole", (), {"land": lambda self, own, other, rng: other})()
    times = first_passage(Chain(2, jump=whole), 1, 60_000, 1, jumps_count)
    assert sigmas(times, exact.mean_first_passage(Chain(2), [1, 2], 1, jumps_count)) < LIMIT


def test_a_run_starts_at_the_mean_of_the_sources_weighted_by_their_rates():
    network = Network(ZEALOTS, source={"c": Normal(1, 2), "a": Point(-1)})
    assert sample(network, 2, 1, time=0).tolist() == 2 * [[0.5] * 3]
    assert network.source["a"] == Point(-1) and list(network.source) == ["a", "c"]
    assert Network(ZEALOTS, source=dict.fromkeys("ac", Point(2))) == Network(ZEALOTS, 1, Point(2))


def test_models_keep_their_jump_their_shared_clock_and_their_sources(tmp_path):
    changes = {"jump": Partial(0.3), "clock": Shared(Gamma(2))}
    (path := tmp_path / "two.csv").write_text("node,copies,rate\n1,source,2\n2,source,1\n2,1,1\n")
    sources = {1: Point(1), 2: Normal(0, 2)}
    many = [(n, n - 1 if n > 2 else "source", 1) for n in range(1, 5002)]
    for model in (
        Chain(3, **changes),
        Network.chain([2, 2], **changes),
        Network(many, source=sources, **changes),
        Network.from_csv(path, source=sources, **changes),
        Network.from_file(path, source=sources, **changes),
        Network.from_graph([[0, 1], [0, 0]], 0, "influences", **changes),
    ):
        assert (model.jump, model.clock) == tuple(changes.values()) and "0.3" in repr(model)
        assert model_from(json.loads(json.dumps(model.describe()))) == model
        assert pickle.loads(pickle.dumps(model)) == model == replace(model)
        assert model != replace(model, jump=Partial(0.4))
    assert Chain(3, jump=Partial(1)).describe() == Chain(3).describe()


def test_the_numbers_do_not_depend_on_the_cores():
    for model in (Chain(40, jump=Partial(0.9)), Chain(40, clock=Shared(Gamma(2)))):
        assert np.array_equal(*(sample(model, 900, 1, cores=cores) for cores in (1, 2)))


def test_a_passage_by_motion_depends_on_no_other_node_and_is_never_earlier():
    network = Network([("a", "source", 1), ("b", "a", 30)], motion=Brownian(0, 0.5))

    def times(jumps_count, seed, **nodes):
        return first_passage(network, 1, 20_000, seed, jumps_count, interval=0.1, **nodes)

    counted, both, alone = times(True, 1), times(False, 2), times(False, 3, nodes=["a"])
    assert sigmas(both[:, :1] - alone, 0) < LIMIT
    assert sigmas(both[:, 0] - counted[:, 0], 0) < LIMIT  # a's jumps never pass the target
    assert both[:, 1].mean() > 1.2 * counted[:, 1].mean()


def test_a_crossing_that_no_look_sees_is_no_passage():
    """The position is the age, which passes 0.75 and is reset at 1, all between two looks."""
    chain = Chain(1, motion=Age(), clock=Periodic())
    for jumps_count in (True, False):
        assert first_passage(chain, 0.75, 1, 1, jumps_count, interval=0.7)[0, 0] == pytest.approx(
            2.8
        )


def test_passages_that_no_look_can_see_are_refused_and_quick_ones_are_not():
    for motion in (Stable(1.5), Brownian(), Age()):
        for clock, interval in ((Periodic(), 1), (Shared(Periodic()), 3)):
            chain = Chain(1, motion=motion, clock=clock)
            with pytest.raises(InputError, match="every look follows a reset"):
                first_passage(chain, 1, 1, 1, interval=interval)
            assert first_passage(chain, 1, 1, 1, interval=interval, max_time=9) == math.inf
    for seen in (
        Chain(1, source=Normal(0, 1)),
        Chain(1, copy_noise=1),
        Chain(1, jump=Partial(0.5)),
    ):
        assert first_passage(replace(seen, clock=Periodic()), 1, 9, 1, interval=1).max() < math.inf
    for source in (Point(0), Normal(0, 1)):
        rare = Chain(1, 1, 1e-9, source, motion=Brownian(trap=1))
        assert first_passage(rare, 1, 1000, 1, interval=0.01).mean() < 3


def test_no_reachable_target_is_refused():
    assert first_passage(APART, 1, 200, 1, nodes=["b"]).mean() < 2
    for fraction, drift, target in ((0.02, 0, 12), (0.02, 1, 55), (0.5, 0, 6), (0.5, 3, 25)):
        chain = Chain(1, motion=Brownian(drift), jump=Partial(fraction))
        mean = first_passage(chain, target, 50, 1).mean()
        assert mean / 100 < work.passage_time(chain, np.array([0]), target, 0, True) < 2 * mean


def own(method, function, **more):
    return type("Mine", (), {method: staticmethod(function), **more})()


def diffusing(x, dt, rng):
    return x + np.sqrt(2 * dt) * rng.standard_normal(len(x))


@pytest.mark.parametrize(
    "changes",
    [
        {"motion": own("step", lambda x, dt, rng: diffusing(x - dt * (x - x.mean()), dt, rng))},
        {"motion": own("step", lambda x, dt, rng: diffusing(x + 0.03 * np.roll(x, 1), dt, rng))},
        {"motion": own("step", lambda x, dt, rng: diffusing(x, dt, rng) / (1 + x.std()))},
        {"motion": own("step", lambda x, dt, rng: np.sort(diffusing(x, dt, rng)))},
        {"motion": own("step", lambda x, dt, rng: diffusing(x, dt[0], rng))},
        {"motion": own("step", lambda x, dt, rng: x + dt.mean())},
        {"motion": own("step", lambda x, dt, rng: x + dt / len(x))},
        {
            "motion": own("step", Age().step, start=lambda _, x, rng: x - x.mean()),
            "source": Normal(0, 1),
        },
        {
            "motion": own(
                "step", diffusing, start=lambda _, x, rng: (v := rng.random(len(x))) - v.mean()
            )
        },
        {"jump": own("land", lambda own, other, rng: (own + other.mean()) / 2)},
        {"jump": own("land", lambda own, other, rng: np.where(own < np.median(own), other, own))},
        {"jump": own("land", lambda own, other, rng: other[::-1])},
        {
            "jump": own(
                "land", lambda own, other, rng: other if np.all(abs(other - own) < 2) else own
            )
        },
        {
            "motion": own(
                "step",
                lambda x, dt, rng: x + rng.poisson(dt * (1 + (x < x.mean()))) - rng.poisson(dt),
            )
        },
        {"motion": own("step", lambda x, dt, rng: x + rng.normal(0, dt.max() ** 0.5, len(x)))},
        {
            "motion": own(
                "step",
                lambda x, dt, rng: x + dt * (v := rng.normal(size=len(x))) / np.linalg.norm(v),
            )
        },
        {
            "motion": own(
                "step",
                diffusing,
                start=lambda _, x, rng: (v := rng.normal(size=len(x))) / np.linalg.norm(v),
            )
        },
    ],
)
def test_a_method_that_couples_its_rows_is_refused(changes):
    with pytest.raises(InputError, match=r"Mine\.\w+ gives a row a result that depends on"):
        sample(Chain(2, **changes), 1, 1, time=1)


def in_short_steps(x, dt, rng):
    count = math.ceil(dt.max() / 0.02) or 1
    for _ in range(count):
        x = diffusing(x + dt / count * (x - x**3), dt / count, rng)
    return x


def by_side(x, dt, rng):
    """It deals out its random numbers by a mask, so other rows change a row's path."""
    for mask in (x > 0, x <= 0):
        x[mask] += np.sqrt(dt[mask]) * rng.standard_normal(mask.sum())
    return x


@pytest.mark.parametrize("rate", [0.3, 1, 40])
@pytest.mark.parametrize(
    "changes",
    [
        {"motion": own("step", in_short_steps)},
        {"motion": own("step", by_side), "source": Normal(0, 1)},
        {"motion": own("step", lambda x, dt, rng: x + rng.poisson(dt) - rng.poisson(0.01 * dt))},
        {
            "motion": own(
                "step",
                lambda x, dt, rng: solve_ivp(lambda _, y: dt * (1 - np.sin(y) / 2), (0, 1), x).y[
                    :, -1
                ],
            )
        },
        {"motion": RunAndTumble(), "jump": KeepsHeading()},
        {"motion": InSpace(), "jump": Partial(0.5)},
        {"jump": Hesitant()},
        {"jump": own("land", lambda own, other, rng: own)},
    ],
)
def test_a_method_with_independent_rows_is_accepted(changes, rate):
    assert len(sample(Chain(2, reset_rate=rate, **changes), 3, 1, time=1)) == 3


def test_partial_resets_settle_with_a_motion_whose_draws_depend_on_its_state():
    chain = Chain(2, motion=own("step", by_side), jump=Partial(0.5))
    assert sigmas(sample(chain, 5000, 1) - sample(chain, 5000, 2, time=30), 0) < LIMIT


EXPLODING = own("step", lambda x, dt, rng: diffusing(x * np.exp(dt), np.expm1(2 * dt) / 2, rng))
APART = Network([("a", "source", 1), ("b", "source", 1)], source={"a": Point(-30), "b": Point(30)})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Partial(0), "fraction must be positive"),
        (lambda: Partial(1.1), "fraction must be at most 1"),
        (lambda: Shared(Shared()), "cannot be a shared one too"),
        (lambda: Shared(Gamma), "clock must be"),
        (lambda: Chain(2, jump=0.5), r"jump must be a Partial or.*land\(own, other, rng\)"),
        (lambda: Chain(2, jump=Hesitant), "not its class"),
        (lambda: Chain(2, source={1: Point(0)}), "a Network may have several"),
        (lambda: Network(EDGES, clock=Shared()), "'a' has 1.25 and 'b' has 2"),
        (lambda: Network(ZEALOTS, source={"a": Point(0)}), "'c' hears the source, but"),
        (lambda: Network(ZEALOTS, source=dict.fromkeys("abc", Point(0))), "'b', which has no edge"),
        (lambda: Network(ZEALOTS, source={"a": 1, "c": 2}), "node 'a', the source must be"),
        (lambda: Chain(2, jump=Hesitant()).describe(), "Hesitant.*cannot be stored"),
        (lambda: sample(Chain(2, jump=Hesitant()), 1, 1), "two late times"),
        (lambda: sample(Chain(2, jump=Partial(0.5), clock=Gamma(2)), 1, 1), "two late times"),
        (lambda: sample(Chain(2, jump=Partial(0.5), motion=EXPLODING), 500, 1), "still change"),
        (lambda: first_passage(APART, 1, 200, 1, nodes=["a"]), "would take about"),
        (lambda: first_passage(APART, 1, 200, 1, False, nodes=["b"]), "would take about"),
        (lambda: first_passage(Chain(1, jump=Partial(0.5)), 30, 1000, 1), "would take about"),
        (
            lambda: first_passage(
                Chain(1, clock=Periodic(), jump=Partial(0.95)), 1, 1, 1, interval=1
            ),
            "would take about",
        ),
        (
            lambda: sample(
                Chain(
                    1,
                    motion=own(
                        "step", lambda x, dt, rng: diffusing(x, dt, rng) + rng.choice([-2, 2]) * dt
                    ),
                ),
                1,
                1,
            ),
            "same random number",
        ),
        (
            lambda: sample(
                Chain(
                    1,
                    motion=own("step", lambda x, dt, _: diffusing(x, dt, np.random.default_rng(0))),
                ),
                1,
                1,
            ),
            "same numbers for every seed",
        ),
        (lambda: sample(Chain(2, jump=Partial(1e-12)), 100, 1), "would take about"),
        (
            lambda: sample(Chain(2, jump=own("land", lambda a, b, rng: b[:1])), 1, 1, time=1),
            "shape",
        ),
        (
            lambda: sample(
                Chain(2, jump=own("land", lambda a, b, rng: b + rng.random())), 1, 1, time=1
            ),
            "Mine.land gives the same random number",
        ),
        (
            lambda: sample(
                Chain(2, jump=own("land", lambda a, b, rng: b * math.nan)), 9, 1, time=3
            ),
            "or the jump Mine.*NaN",
        ),
        (lambda: simulate(loop(jump=Partial(0.5)), 100, 1), "Partial"),
        (lambda: simulate(Chain(2, clock=Shared()), 100, 1), "Shared"),
        (lambda: simulate(Network(ZEALOTS, 1, {"a": Point(0), "c": Point(1)}), 9, 1), "several"),
        (lambda: trajectory(Chain(2, clock=Pareto(1.00001)), 1e7, 1, 1e4), "GB of memory"),
        (lambda: sample(Chain(2, clock=Pareto(1 + 1e-9)), 10**4, 1, time=1e5), "would take about"),
    ],
)
def test_bad_input_is_refused_by_name(call, words):
    with pytest.raises(InputError, match=words):
        call()
