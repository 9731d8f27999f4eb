"""Simulations with other motions and clocks, and draws at given times after the start."""

import json
import math
import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import erfc
from scipy.stats import kstest

from motions import EDGES, Age, Hesitant, InSpace, RunAndTumble, loop, sigmas, sigmas_apart
from nested_resetting import (
    Brownian,
    Chain,
    Gamma,
    Network,
    Normal,
    Pareto,
    Periodic,
    Point,
    Stable,
    exact,
)
from nested_resetting.model import model_from
from nested_resetting.simulation import (
    first_passage,
    load,
    reproduce,
    sample,
    save,
    simulate,
    trajectory,
)
from nested_resetting.simulation.shared.linear_motion import affine_steps
from nested_resetting.simulation.shared.streams import Stream

LIMIT = 4.5  # standard errors
CLOCKS = [Gamma(3), Gamma(0.4), Periodic(), Pareto(4.5)]


def products(x, means):
    return (x - means)[:, :, None] * (x - means)[:, None, :]


@pytest.mark.parametrize(
    "model",
    [
        loop(motion=Brownian(-0.8, 0.6), copy_noise=0.7),
        loop(motion=Brownian(0.8)),
        Chain(4, 0.7, 1.9, Normal(1, 0.5), 0.3, clock=Periodic()),
    ],
)
def test_steady_draws_have_the_exact_means_and_covariances(model):
    x, means = sample(model, 200_000, 1), exact.moment(model, model.nodes, 1)
    assert sigmas(x, means) < LIMIT
    assert sigmas(products(x, means), exact.covariance_matrix(model)) < LIMIT


@pytest.mark.parametrize(("clock", "expected"), [(Gamma(3), 0.5787037037), (Pareto(4.5), 0.4167)])
def test_lineages_share_the_ticks_of_a_clock(clock, expected):
    x = sample(Chain(2, clock=clock), 200_000, 1)
    assert sigmas(x[:, 0] * x[:, 1], expected) < LIMIT


@pytest.mark.parametrize("clock", CLOCKS, ids=repr)
def test_a_lineage_is_as_old_as_a_sum_of_independent_ages(clock):
    ages = sample(Chain(3, reset_rate=2, motion=Age(), clock=clock), 150_000, 1)
    s = np.array([0.5, 3.0])
    expected = clock.age_transform(s / 2 + 0j).real ** np.array([[1], [2], [3]])
    assert sigmas(np.exp(-ages[:, :, None] * s), expected) < LIMIT
    assert kstest(2 * ages[:5000, 0], lambda a: 1 - clock.age_survival(a)).pvalue > 1e-4


@pytest.mark.parametrize("clock", CLOCKS, ids=repr)
def test_the_intervals_have_their_stated_moments(clock):
    intervals = clock.intervals(np.random.default_rng(0), 500_000)
    for order in (1, 2):
        error = LIMIT * (intervals**order).std() / len(intervals) ** 0.5
        assert abs((intervals**order).mean() - clock.interval_moment(order)) <= error


def test_the_papers_model_relaxes_as_it_should_and_each_draw_is_one_realisation():
    chain, times = Chain(3, 0.7, 1.9, Normal(2, 0.5), 0.3), np.array([9, 0.5, 8.6, 0.5, 0])
    x = sample(chain, 40_000, 1, time=times) - 2
    assert sigmas(x[:, :3] ** 2, exact.variance(chain, [1, 2, 3], time=times[:3, None])) < LIMIT
    assert sigmas(x[:, 0] * x[:, 2, 1:2], exact.covariance(chain, [1, 2, 3], 2, lag=0.4)) < LIMIT
    assert np.array_equal(x[:, 1], x[:, 3]) and not x[:, 4].any()


@pytest.mark.parametrize("alpha", [0.6, 1, 1.7])
def test_levy_flights_have_their_characteristic_function(alpha):
    x = sample(Chain(2, 0.7, 1.9, motion=Stable(alpha)), 150_000, 1)
    expected = (1 + 0.7 * 1.3**alpha / 1.9) ** -np.array([1.0, 2.0])
    assert sigmas(np.cos(1.3 * x), expected) < LIMIT


def test_motions_worked_by_hand():
    def steps(motion, times, diffusion=0.7):
        return affine_steps(motion.equation, times, diffusion, np.random.default_rng(0))

    t, ones = np.geomspace(1e-18, 300, 5000), np.ones(5000)
    normals, pulled = steps(Brownian(), ones, 0.5)[1], -np.expm1(-0.3 * t)
    assert kstest(normals, "norm").pvalue > 1e-4
    factors, shifts = steps(Brownian(trap=0.3), t)
    assert factors == pytest.approx(np.exp(-0.3 * t), rel=0, abs=1e-15)
    widths = np.sqrt(0.7 / 0.3 * pulled * (2 - pulled))
    assert shifts == pytest.approx(widths * normals, rel=2e-15, abs=0)
    assert steps(Brownian(0.5, 0.3), t, 0.0)[1] == pytest.approx(0.5 / 0.3 * pulled, 2e-15, 0)
    assert steps(Brownian(0.5), t)[1] == pytest.approx(0.5 * t + np.sqrt(1.4 * t) * normals)
    uniforms = Stream(int(np.random.default_rng(0).integers(2**63)), ()).random(5000)
    assert steps(Stable(1), t)[1] == pytest.approx(0.7 * t * np.tan(np.pi * (uniforms - 0.5)))


@pytest.mark.parametrize("shape", [0.01, 0.4, 3, 1e6])
def test_the_quick_gamma_numbers_have_their_law(shape):
    drawn = Stream(1, ()).standard_gamma(shape, 200_000)
    assert kstest(drawn, "gamma", (shape,)).pvalue > 1e-4


def test_periodic_lineages_leave_the_source_whole_periods_apart():
    ages = sample(Chain(6, reset_rate=2, motion=Age(), clock=Periodic()), 500, 1)
    periods = 2 * (ages - ages[:, :1])
    assert periods.max() > 2 and np.abs(periods - periods.round()).max() < 1e-12


def test_a_copy_takes_every_component():
    x = sample(Chain(3, motion=RunAndTumble()), 50_000, 1)
    assert x.shape == (50_000, 3, 2) and sigmas(x[..., 0] ** 2, [2, 4.5, 7.125]) < LIMIT
    x = sample(Chain(3, motion=InSpace()), 50_000, 1, time=15)
    n = np.arange(1, 4)
    assert sigmas((x[..., 0] * x[..., 1]) ** 2, (2 * n) ** 2 * (1 + 1 / n)) < LIMIT
    velocities = sample(Chain(2, motion=RunAndTumble()), 2000, 1, time=0)[..., 1]
    assert sigmas(velocities.prod(axis=1), 0) < LIMIT  # each node has a start of its own


def test_periodic_copies_at_one_instant_take_the_values_from_just_before_it():
    ages = sample(Chain(3, 1, 10, motion=Age(), clock=Periodic()), 2, 1, time=[0.3, 0.35, 700.1])
    assert ages[1] == pytest.approx(np.add.outer([0, 0.05, 0], [0, 0.1, 0.2]), abs=1e-11)
    edges = [(1, "source", 0.3), (2, 1, 0.1), (2, 3, 0.2), (3, "source", 0.3)]  # 0.1 + 0.2 > 0.3
    ages = sample(Network(edges, motion=Age(), clock=Periodic()), 9, 1, time=10)
    assert ages == pytest.approx(np.tile([0, 10 / 3, 0], (9, 1)))


def test_a_trajectory_follows_its_own_resets():
    model = loop(source=Point(0), motion=Age(), clock=Gamma(0.4))
    path = trajectory(model, 8000.3, 1, 0.5)  # it takes several rounds
    assert path.times[-1] == 8000 and np.all(np.diff(path.reset_times) >= 0)
    born, landings, births = dict.fromkeys("abc", 0.0), [], [[0.0] * 3]
    for time, copier, copied in zip(path.reset_times, path.copier, path.copied, strict=True):
        born[copier] = born.get(copied, time)
        landings.append(time - born[copier])
        births.append(list(born.values()))
    np.testing.assert_allclose(path.landings, landings, atol=1e-7)
    latest = np.array(births)[np.searchsorted(path.reset_times, path.times, side="right")]
    np.testing.assert_allclose(path.positions, path.times[:, None] - latest, atol=1e-7)
    assert sigmas(1.0 * (path.copied[path.copier == "a"] == "c"), 0.2) < LIMIT
    path = trajectory(Chain(2, motion=InSpace(), clock=Periodic()), 3, 1, 0.25)
    assert path.positions.shape == (13, 2, 3) and path.landings.shape == (6, 3)
    assert path.reset_times.tolist() == [1, 1, 2, 2, 3, 3] and "2 particles" in repr(path)


@pytest.mark.parametrize(
    ("changes", "target", "published"),
    [
        ({"motion": Brownian(0.5)}, 1, 1.183166632),
        ({"motion": Brownian(-0.5), "source": Point(3)}, 2, 1.183166632),
        ({"clock": Gamma(3)}, 1, 1.577889935),
        ({"clock": Periodic()}, 1, 1.501858024),
        ({"clock": Periodic(), "reset_rate": 1 / 0.4585}, 1, 1.335886),
    ],
)
def test_one_particle_has_the_published_mean_first_passage(changes, target, published):
    assert sigmas(first_passage(Chain(1, **changes), target, 100_000, 1), published) < LIMIT


@pytest.mark.parametrize("jumps_count", [True, False])
def test_passages_with_the_least_drift_are_those_of_the_papers_kernel(jumps_count):
    papers = loop(copy_noise=0.5)
    found, expected = (
        first_passage(model, 3, 20_000, 1, jumps_count, nodes=["c", "a"], max_time=4)
        for model in (replace(papers, motion=Brownian(1e-12)), papers)
    )
    assert np.isinf(found).any() and found[np.isfinite(found)].max() <= 4
    assert sigmas_apart(np.minimum(found, 5), np.minimum(expected, 5)) < LIMIT


@pytest.mark.parametrize("changes", [{}, {"jump": Hesitant()}], ids=["compiled", "general"])
def test_before_its_first_reset_a_passage_has_the_law_of_free_diffusion(changes):
    chain = Chain(1, 3, 0.1, clock=Periodic(), **changes)
    times = first_passage(chain, 2, 400_000, 1, max_time=9)
    at = np.array([0.2, 1, 8])
    assert sigmas(1.0 * (times <= at), erfc(1 / np.sqrt(3 * at))) < LIMIT


@pytest.mark.parametrize("jumps_count", [True, False])
def test_looking_at_intervals_is_like_a_farther_target(jumps_count):
    times = first_passage(Chain(1), 1, 10_000, 1, jumps_count, interval=0.01)
    assert np.allclose(times / 0.01, np.round(times / 0.01))
    assert sigmas(times, math.expm1(1 + 0.5826 * 0.02**0.5)) < LIMIT < sigmas(times, math.expm1(1))


def test_a_passage_watches_the_first_component_and_may_ignore_jumps():
    times = first_passage(Chain(1, motion=RunAndTumble()), 1, 300, 1, interval=0.125)
    assert times.min() == 0.5  # at full speed
    chain = Chain(2, motion=Age(), clock=Periodic())
    assert first_passage(chain, 1.2, 1, 1, interval=0.25, max_time=9).tolist() == [[math.inf, 1.25]]
    wide = Chain(1, 1e-12, source=Normal(0, 1), clock=Periodic())
    assert np.isinf(first_passage(wide, 0.1, 50, 1, False, interval=0.5, max_time=30)).all()
    assert np.isfinite(first_passage(wide, 0.1, 50, 1, True, interval=0.5, max_time=30)).all()


def test_the_numbers_depend_on_the_seed_but_not_on_the_cores():
    model = Chain(40, motion=InSpace(), clock=Gamma(2))
    for call in (
        lambda **more: sample(model, 1800, **more),
        lambda **more: sample(model, 900, time=1, **more),
        lambda **more: first_passage(model, 0.1, 900, interval=0.5, max_time=1, **more),
    ):
        one = call(seed=1, cores=1)
        assert np.array_equal(one, call(seed=1, cores=2))
        assert not np.array_equal(one, call(seed=2)) and len(np.unique(one, axis=0)) == len(one)


def test_chosen_nodes_come_in_their_order_and_nothing_gives_an_empty_array():
    chain = Chain(10**6, motion=Age(), clock=Periodic())
    assert sample(chain, 1, 1, time=5, nodes=[3, 1, 3]).tolist() == [[2, 0, 2]]
    ages = sample(replace(chain, length=60), 2000, 1, nodes=[50, 2, 50])
    assert sigmas(ages, [25, 1, 25]) < LIMIT and np.array_equal(ages[:, 0], ages[:, 2])
    chain = Chain(2, motion=InSpace())
    assert sample(chain, 0, 1).shape == sample(chain, 0, 1, time=1).shape == (0, 2, 3)
    assert sample(chain, 4, 1, time=[]).shape == (4, 0, 2, 3)
    assert first_passage(chain, 1, 0, 1, interval=1).shape == (0, 2)
    assert not first_passage(chain, 0, 3, 1, interval=1).any()


@pytest.mark.parametrize("time", [None, 2])
def test_memory_beside_the_result_does_not_grow_with_the_draws(time):
    def spare(size):
        tracemalloc.start()
        x = sample(Chain(32, motion=Age()), size, 1, time=time, cores=1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - x.nbytes

    spare(1)  # it loads the kernels
    assert spare(20_000) < 1.2 * spare(2500)


def test_the_papers_model_is_described_and_shown_as_it_was():
    chain = Chain(3, motion=Brownian(drift=-0.0))
    assert json.dumps(chain.describe()) == (
        '{"length": 3, "diffusion": 1.0, "reset_rate": 1.0, '
        '"source": {"kind": "point", "position": 0.0}}'
    )
    assert repr(chain).endswith("source=Point(position=0.0), copy_noise=0.0)")
    assert list(loop().describe()) == ["edges", "diffusion", "source"]


def test_models_keep_their_motion_and_clock(tmp_path):
    changes = {"motion": Stable(1.5), "clock": Pareto(2.5)}
    (path := tmp_path / "loop.csv").write_text("node,copies,rate\na,source,1\nb,a,2\n")
    for model in (
        Chain(3, **changes),
        loop(**changes),
        Network([(n, n - 1 or "source", 1) for n in range(1, 5002)], **changes),
        Network.from_csv(path, **changes),
        Network.from_file(path, **changes),
        Network.from_graph([[0, 2], [0, 0]], 0, "influences", **changes),
    ):
        assert (model.motion, model.clock) == (Stable(1.5), Pareto(2.5)) and "2.5" in repr(model)
        assert model_from(json.loads(json.dumps(model.describe()))) == model
        assert pickle.loads(pickle.dumps(model)) == model
    assert loop(**changes) != loop(motion=Stable(1.5)) != loop()
    save(tmp_path / "run.h5", simulate(Chain(2, clock=Gamma(1)), 1e4, 1))
    reproduce(tmp_path / "run.h5", tmp_path / "again.h5")
    assert load(tmp_path / "again.h5").experiment.model.clock == Gamma(1)


def own(step, **more):
    return type("Mine", (), {"step": staticmethod(step), **more})()


def in_a_plane(x, rng):
    return np.column_stack([x, rng.random(len(x))])


@pytest.mark.parametrize(
    ("motion", "words"),
    [
        (own(lambda x, dt, rng: x + np.sqrt(dt) * rng.normal()), "step gives the same random"),
        (own(lambda x, dt, rng: x + dt * rng.choice([-1, 1])), "step gives the same random"),
        (
            own(lambda x, dt, rng: x + rng.normal(size=2), start=staticmethod(in_a_plane)),
            "step gives the same random",
        ),
        (
            own(Age().step, start=lambda _, x, rng: np.column_stack([x, x + rng.random()])),
            "start gives the same random",
        ),
        (
            own(lambda x, dt, rng: x + np.random.default_rng().normal(size=len(x))),
            "step gave two different results",
        ),
    ],
)
def test_a_motion_that_shares_its_random_numbers_or_ignores_the_seed_is_refused(motion, words):
    with pytest.raises(ValueError, match=f"Mine.{words}"):
        sample(Chain(2, motion=motion), 1, 1)


def test_a_motion_may_change_its_arguments_in_place():
    def in_place(x, dt, rng):
        x += np.sqrt(dt, out=dt) * rng.normal(size=len(x))
        return x

    motions = own(in_place), own(lambda x, dt, rng: x + np.sqrt(dt) * rng.normal(size=len(x)))
    assert np.array_equal(*(sample(Chain(3, motion=each), 50, 1, time=2) for each in motions))


POINT = {"length": 1, "source": {"kind": "point"}}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Chain(8, reset_rate=[1, 2]), "reset_rate must be one number.*use Network.chain"),
        (lambda: Chain(2, diffusion=np.ones(2)), "diffusion must be one number.*use Network.chain"),
        (lambda: Chain(2, motion=Age), r"such as Age\(...\), and not its class"),
        (lambda: Chain(2, motion=Gamma(2)), r"motion must be.*step\(state, dt, rng\)"),
        (lambda: Network(EDGES, clock="periodic"), "clock must be"),
        (lambda: Brownian(trap=-1), "trap must not be negative"),
        (lambda: Brownian(drift=math.nan), "drift must be a finite number"),
        (lambda: Stable(2.1), "alpha must be at most 2"),
        (lambda: Stable(0), "alpha must be positive"),
        (lambda: Gamma(1e-3), "shape must be from"),
        (lambda: Pareto(1), "tail must be above 1"),
        (lambda: Chain(2, motion=Age()).describe(), "Age.*cannot be stored"),
        (lambda: loop(motion=Age()).describe(), "Age.*cannot be stored"),
        (lambda: model_from(POINT | {"motion": {"kind": "os.system"}}), "unknown motion"),
        (lambda: model_from(POINT | {"clock": "gamma"}), "gamma clock needs the key 'shape'"),
        (
            lambda: model_from(POINT | {"resetrate": 2}),
            r"^a chain has no argument 'resetrate' \(did you mean 'reset_rate'\?\)$",
        ),
        (lambda: model_from(POINT | {"D": 2}), "no argument 'D'; it takes length, diffusion"),
        (lambda: model_from(POINT | {"clock": {"kind": "gamma", "shap": 2}}), "mean 'shape'"),
        (lambda: model_from(POINT | {"source": {"kind": "normal", "sd": 2}}), "mean 'std'"),
        (lambda: loop(clock=Periodic()).memory_time, "only for the Poisson clock"),
        (lambda: sample(Chain(2), 1, 1, time=-1), "time must not be negative"),
        (lambda: sample(Chain(2), 1, 1, time=[[1]]), "a number or a list"),
        (lambda: sample(Chain(2), 10**6, 1, time=[1e9]), "would take about"),
        (lambda: sample(Chain(1, motion=Stable(0.001)), 100, 1, time=[1]), "too large for a"),
        (lambda: trajectory(Chain(1, motion=Stable(0.001)), 100, 1, 1), "too large for a double"),
        (
            lambda: first_passage(Chain(1, motion=Stable(0.001)), 1, 100, 1, interval=1.5),
            "too large for a double",
        ),
        (lambda: first_passage(Chain(2), 1, 1, 1, until="any"), 'until must be "all" or "first"'),
        (lambda: first_passage(Chain(2), 60, 9, 1, until="first"), "would take about"),
        (lambda: sample(Chain(9, clock=Pareto(1.2)), 10**4, 1), "oldest lineage"),
        (lambda: sample(Chain(1, clock=Pareto(1.001)), 100, 1), "too old"),
        (lambda: sample(Chain(1, motion=Stable(0.001)), 100, 1), "too large for a double"),
        (lambda: sample(Chain(2, copy_noise=1, motion=InSpace()), 1, 1), "3 components"),
        (lambda: sample(Chain(2, motion=own(lambda x, dt, rng: None)), 1, 1), "Mine.step must"),
        (lambda: sample(Chain(2, motion=own(lambda x, dt, rng: x[:, None])), 1, 1), "shape"),
        (lambda: sample(Chain(2, motion=own(lambda x, dt, rng: x * math.nan)), 1, 1), "NaN"),
        (
            lambda: sample(
                Chain(2, motion=own(max, start=lambda _, x, rng: np.array([x, x]))), 1, 1
            ),
            "Mine.start must",
        ),
        (lambda: first_passage(Chain(1), 1, 1, 1, interval=0), "interval must be positive"),
        (lambda: first_passage(Chain(1, clock=Periodic()), 20, 1, 1), "would take about"),
        (lambda: first_passage(Chain(1, motion=Brownian(-9)), 5, 1, 1), "would take about"),
        (
            lambda: first_passage(Chain(1, motion=Brownian(0, 9)), 5, 1, 1, interval=0.1),
            "would take about",
        ),
    ],
)
def test_bad_input_is_refused_by_name(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_far_target_is_not_refused_if_the_motion_gets_there():
    assert first_passage(Chain(2, motion=Brownian(100)), 100, 10, 1).max() < 100
    assert np.isfinite(first_passage(Chain(2, motion=Stable(0.5)), 100, 10, 1, interval=0.1)).all()
