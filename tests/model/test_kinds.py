"""A new source, motion or clock is one file. Formulas that do not cover it refuse it."""

import math
import pickle
import subprocess
import sys
from dataclasses import MISSING, dataclass, fields
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import nested_resetting
from motions import Age, loop, sigmas
from nested_resetting import Brownian, Chain, Gamma, Normal, Pareto, Stable, exact
from nested_resetting.kinds import FAMILIES, class_of, kind_name, kinds_of
from nested_resetting.model.sources import Form, Source
from nested_resetting.pipeline.configuration.kind_rules import _fields_in
from nested_resetting.pipeline.configuration.schema import schema
from nested_resetting.simulation import first_passage, sample, simulate
from nested_resetting.storage.tables import read_table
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


def test_a_pickle_of_an_earlier_release_finds_its_source():
    assert pickle.loads(b"cnested_resetting.model.sources\nNormal\n.") is Normal


@pytest.mark.slow
def test_the_recipe_adds_a_clock_in_one_file(project):
    follow_recipe("CONTRIBUTING.md", "Add a source, a motion or a clock", project)
    code = "from nested_resetting import Chain, Jittered, exact; "
    code += "print(exact.variance(Chain(2, clock=Jittered(0.5)), 2))"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=project / "workflow")
    assert float(printed) == approx(2 * (1 + 0.5**2 / 3))

    def with_clock(clock):
        settings = f"{{chain_length: 3, draws: 1e4, models: {{mine: {{clock: {clock}}}}}}}"
        return "--config", f"variations={settings}"

    for clock, message in {
        "{kind: jittered, spread: 2}": "spread: must be from 1e-20 to 1, got 2",
        "{kind: jittered}": "a jittered clock needs the key 'spread'",
        "{kind: jitered}": "did you mean 'jittered'",
    }.items():
        assert message in project.dry_run(*with_clock(clock), succeeds=False)
    project.run("results/variations/claims.json", *with_clock("{kind: jittered, spread: 0.5}"))
    assert "6 of 6 claims hold" in (project / "results/variations/claims.md").read_text()
    assert "Jittered(spread=0.5)" in read_table(project / "results/variations/models.csv")["clock"]
