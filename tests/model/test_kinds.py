"""A new source, motion or clock is one file. Formulas that do not cover it refuse it."""

import math
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import MISSING, dataclass, field, fields
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy.special import exprel

import nested_resetting
from motions import Age, InSpace, loop, sigmas
from nested_resetting import Brownian, Chain, Gamma, Pareto, Periodic, Stable, exact
from nested_resetting.judging.independent import table_claims
from nested_resetting.kinds import FAMILIES, class_names, class_of, kind_name, kinds_of
from nested_resetting.model.clocks import Clock
from nested_resetting.model.described import Described
from nested_resetting.model.own_motion import Own
from nested_resetting.model.probing import ROWS
from nested_resetting.model.sources import Form, Source
from nested_resetting.pipeline.configuration.kind_rules import _fields_in
from nested_resetting.pipeline.configuration.schema import schema
from nested_resetting.simulation import first_passage, sample, simulate
from nested_resetting.simulation.shared.linear_motion import affine_steps
from nested_resetting.simulation.shared.streams import Purpose, stream
from nested_resetting.storage.tables import read_table
from nested_resetting.studies.network.checks import checks
from nested_resetting.studies.network.tables import evaluate, solve
from nested_resetting.studies.variations.simulations import measure
from project import ROOT
from studies_in_process import verdicts_on
from test_docs import follow_recipe


@dataclass(frozen=True)
class Laplace(Source):
    """A source that has no `form`."""

    width: float

    @property
    def reach(self):
        return 15 * self.width

    def moments(self, highest):
        powers = [Fraction(self.width) ** k * math.factorial(k) for k in range(highest + 1)]
        return [0 * power if k % 2 else power for k, power in enumerate(powers)]

    def draw(self, rng, size):
        return self.width * np.log((1 - rng.random(size)) / (1 - rng.random(size)))


CHAIN = {"length": 3, "diffusion": 0.5, "reset_rate": 2, "source": Laplace(1.5)}


@pytest.mark.parametrize(
    "call",
    [
        lambda: exact.density(Chain(**CHAIN), 2, 0.5),
        lambda: exact.density(Chain(**CHAIN), 2, 0.5, time=1),
        lambda: exact.density(Chain(**CHAIN, motion=Brownian(0.5)), 2, 0.5),
        lambda: exact.density(Chain(**CHAIN, motion=Stable(1.5)), 2, 0.5),
        lambda: exact.density(Chain(**CHAIN, clock=Gamma(3)), 2, 0.5),
        lambda: exact.density(loop(source=Laplace(1)), "b", 0.5),
        lambda: exact.information(Chain(**CHAIN), 2),
        lambda: exact.information(loop(source=Laplace(1)), "b"),
        lambda: exact.entropy_production(Chain(**CHAIN, copy_noise=0.5)),
        lambda: exact.entropy_production(Chain(1, source=Laplace(1))),
        lambda: exact.entropy_production(loop(source=Laplace(1), copy_noise=0.5)),
    ],
)
def test_a_formula_refuses_a_source_that_it_does_not_cover(call):
    with pytest.raises(ValueError, match=r"no exact .* for the source Laplace.*simulation.sample"):
        call()


@pytest.mark.parametrize(
    "model", [Chain(**CHAIN), loop(source=Laplace(1.5))], ids=["chain", "loop"]
)
def test_such_a_source_has_its_moments_and_can_be_simulated(model):
    x, nodes = sample(model, 100_000, 1), model.nodes
    assert sigmas(x**4, exact.moment(model, nodes, 4)) < 5
    assert sigmas(x * x[:, :1], exact.covariance(model, nodes, nodes[0])) < 5
    variance = simulate(model, 1e5, 1).variance(nodes[1])
    assert abs(variance.value - exact.variance(model, nodes[1])) < 5 * variance.error
    assert np.isfinite(first_passage(model, 2, 100, 1)).all()


def test_a_form_is_no_mixture_that_a_formula_would_misread():
    with pytest.raises(ValueError, match="no mixture"):
        Form(np.array([0.0, 1.0]), np.array([-0.5, 0.5]), np.array([0.5, 0.5]), std=1)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_package_the_schema_and_the_messages_have_every_kind(family):
    rule = schema()["$defs"][family]
    assert rule["properties"]["kind"]["enum"] == list(kinds_of(family))
    with pytest.raises(ValueError, match=f"{family} must be a") as refusal:
        Chain(1, **{family: 3})
    for kind, case in zip(kinds_of(family), rule["allOf"], strict=True):
        of_kind = class_of(family, kind)
        assert kind_name(of_kind) == kind and of_kind.__name__ in str(refusal.value)
        assert of_kind.__name__ in nested_resetting.__all__
        assert getattr(nested_resetting, of_kind.__name__) is of_kind
        assert list(case["then"]["properties"]) == [each.name for each in fields(of_kind)]
        needed = {each.name for each in fields(of_kind) if each.default is MISSING}
        assert set(case["then"]["required"]) <= needed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("class Other: pass", "must define the class Sharp"),
        ("class Sharp:\n  a: str", "must be a float, an int or a Sequence"),
        ("class Sharp:\n  a: float = field(metadata={'minimum': LOW})", "line 2 must be plain"),
        ("class Sharp(", "never closed"),
        ("class Sharp:\n  a: float = field(metadata={'max': 2})", "unknown word 'max'"),
    ],
)
def test_a_faulty_file_of_a_kind_is_named(tmp_path, text, message):
    (tmp_path / "sharp.py").write_text(text)
    with pytest.raises(ValueError, match=f"sharp.py cannot be read.*{message}"):
        _fields_in(tmp_path / "sharp.py")


@pytest.mark.parametrize(
    ("changes", "order"),
    [
        ({}, math.inf),
        ({"motion": Stable(1.5)}, 1.5),
        ({"clock": Pareto(2.5)}, 3),
        ({"clock": Pareto(1.5), "motion": Stable(1.5)}, 0.75),
        ({"clock": Pareto(2.5), "motion": Brownian(drift=1)}, 1.5),
        ({"clock": Pareto(2.5), "motion": Brownian(drift=1, trap=1)}, math.inf),
        ({"motion": Age()}, 0),
    ],
)
def test_a_chain_tells_which_of_its_moments_are_finite(changes, order):
    assert Chain(2, **changes).moments_finite_below == order


def example_of(family, kind):
    """A value of this kind, with ordinary parameters that lie within its limits."""
    given = {}
    for place, each in enumerate(fields(class_of(family, kind))):
        low = each.metadata.get("minimum", each.metadata.get("exclusiveMinimum", 0))
        number = min(max(5.5 + place, 2 * low), (low + 3 * each.metadata.get("maximum", 1e9)) / 4)
        given[each.name] = {float: number, int: round(number), Clock: Gamma(number)}.get(
            each.type, [number, 0.9 * number]
        )
    return class_of(family, kind)(**given)


@pytest.mark.parametrize("kind", kinds_of("source"))
def test_each_kind_of_source_draws_about_its_mean_with_its_own_moments(kind):
    source = example_of("source", kind)
    x = source.draw(stream(1, Purpose.SAMPLE, 1), 200_000)
    for order in (1, 2, 3):
        expected = approx(float(source.central_moments(3)[order]), abs=5 * np.std(x**order) / 447)
        assert np.mean(x**order) == expected, "the draws must be measured from the source's mean"
    assert np.mean(np.abs(x) > source.reach) < 1e-3


@pytest.mark.parametrize("kind", kinds_of("clock"))
def test_each_kind_of_clock_has_the_mean_interval_1_and_draws_by_its_own_laws(kind):
    clock, rng, marks = example_of("clock", kind), np.random.default_rng(1), np.array([0.3, 0.9])
    intervals, ages = clock.intervals(rng, 200_000), clock.ages(rng, 200_000)
    assert float(clock.interval_moment(1)) == approx(1), "times must be in mean intervals"
    assert intervals.mean() == approx(1, abs=5 * intervals.std() / 447)
    assert sigmas(ages[:, None] > marks, clock.age_survival(marks)) < 5
    transform = clock.age_transform(marks + 0j).real
    assert sigmas(np.exp(-np.outer(ages, marks)), transform) < 5
    of_intervals = -np.expm1(-np.outer(intervals, marks)) / marks
    assert of_intervals.mean(axis=0) == approx(transform, abs=1e-9 + 5 * intervals.std() / 447)


@pytest.mark.parametrize("kind", kinds_of("motion"))
def test_each_kind_of_motion_gives_every_particle_its_own_numbers_and_obeys_its_equation(kind):
    motion, rng = example_of("motion", kind), np.random.default_rng(1)

    def step(states, times, rng):
        if not motion.equation:
            return motion.move(states, times, 0.5, rng)
        factors, shifts = affine_steps(motion.equation, times, 0.5, rng)
        return factors * states + shifts

    as_a_users = SimpleNamespace(start=motion.states_at, step=step)
    Own(as_a_users).check(np.linspace(0, 1, ROWS), np.linspace(0.1, 1, ROWS))
    if equation := motion.equation:
        x = step(np.ones(100_000), np.full(100_000, 0.1), rng)
        mean = math.exp(-0.1 * equation.trap) + 0.1 * equation.drift * exprel(-0.1 * equation.trap)
        spread = 0.5 * 0.1 * exprel(-0.1 * equation.alpha * equation.trap) * 3**equation.alpha
        assert sigmas(np.cos(3 * (x - mean)), math.exp(-spread)) < 5


def test_whole_numbers_and_lists_keep_their_limits_in_python():
    @dataclass(frozen=True)
    class Steps(Described):
        count: int = field(metadata={"minimum": 2, "maximum": 20})
        sizes: Sequence[float] = field(metadata={"exclusiveMinimum": 0, "maxItems": 2})

    assert hash(Steps(3.0, [1, 2])) == hash(Steps(3, (1.0, 2.0)))
    for arguments, message in [
        ((2.5, [1]), "count must be a whole number from 2 to 20"),
        ((2, [1, -1]), "sizes must be positive"),
        ((2, [1, "a"]), "sizes must be a finite number"),
        ((2, [1, 2, 3]), "too many"),
    ]:
        with pytest.raises(ValueError, match=message):
            Steps(*arguments)


def test_a_kind_has_the_keys_of_the_kind_that_it_inherits_from(tmp_path):
    shutil.copy(kinds_of("clock")["gamma"], tmp_path)
    (tmp_path / "late.py").write_text("class Late(Gamma):\n  delay: float = 0.0")
    rules, required = _fields_in(tmp_path / "late.py")
    assert (list(rules), required) == (["shape", "delay"], ["shape"])


def test_two_families_may_not_have_a_class_of_the_same_name():
    with pytest.raises(ImportError, match="define Gamma, and one would hide the other"):
        class_names("clock", "clock")


def test_a_networks_tables_leave_out_only_what_no_formula_gives_for_its_source():
    network = loop(source=Laplace(1.5))
    tables = evaluate(network, **solve(network))
    assert np.isnan(tables["nodes"]["information"]).all()
    assert "mutual information" in tables["notes"]["message"][-1]
    of_columns = checks(network, tables["nodes"], **solve(network))
    (verdict,) = verdicts_on([table_claims.claim(tables, of_columns, 1e-5, "")]).values()
    assert verdict.verdict == "holds"


def test_the_variations_measure_the_first_component_of_a_state():
    powers = measure(Chain(3, motion=InSpace(), clock=Periodic()), 32_000, 1)["powers"]
    assert sigmas(powers[:, 1], [1, 2, 3]) < 5


@pytest.mark.slow
def test_the_recipe_adds_a_clock_in_one_file(project):
    follow_recipe("CONTRIBUTING.md", "Add a source, a motion or a clock", project)
    code = "from nested_resetting import Chain, DeadTime, exact; "
    code += "print(exact.variance(Chain(2, clock=DeadTime(0.5)), 2))"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=project / "workflow")
    assert float(printed) == approx(2 * (1 + 0.5**2))

    for name in ("tests", "tools"):
        shutil.copytree(ROOT / name, project / name)
    shutil.copy(ROOT / "pyproject.toml", project.folder)
    command = [sys.executable, "-m", "pytest", "tests/model/test_kinds.py", "-k", "dead_time"]
    own = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST")}
    assert b" 1 passed" in subprocess.check_output(command, cwd=project.folder, env=own)

    def with_clock(clock):
        settings = f"{{chain_length: 3, models: {{mine: {{clock: {clock}}}}}}}"
        return "--config", f"variations={settings}"

    for clock, message in {
        "{kind: dead_time, dead: 2}": "dead: must be from 0 to 0.99, got 2",
        "{kind: dead_time}": "a dead_time clock needs the key 'dead'",
        "{kind: dead_tme}": "did you mean 'dead_time'",
    }.items():
        assert message in project.dry_run(*with_clock(clock), succeeds=False)
    project.run("results/variations/claims.json", *with_clock("{kind: dead_time, dead: 0.5}"))
    assert "8 of 8 claims hold" in (project / "results/variations/claims.md").read_text()
    assert "DeadTime(dead=0.5)" in read_table(project / "results/variations/models.csv")["clock"]
