"""The study `variations`: its settings, and its claims without the workflow around them."""

import math
from dataclasses import replace

import numpy as np
import pytest
import yaml
from scipy import stats

from nested_resetting import (
    Brownian,
    Chain,
    Gamma,
    Normal,
    Pareto,
    Partial,
    Periodic,
    Shared,
    Sites,
    Stable,
)
from nested_resetting.calls import Call
from nested_resetting.judging.verdict import Effort, judge
from nested_resetting.measurement.pooling import pool_observations
from nested_resetting.model import model_from
from nested_resetting.pipeline.catalogue import studies_of
from nested_resetting.pipeline.configuration.config_files import Layer, read_layer
from nested_resetting.pipeline.configuration.scans import points
from nested_resetting.pipeline.configuration.settings import chosen, settings_of
from nested_resetting.pipeline.configuration.to_yaml import as_yaml
from nested_resetting.simulation import sample
from nested_resetting.simulation.reproduction import observe
from nested_resetting.studies.variations import theory
from nested_resetting.studies.variations.checks import checks
from nested_resetting.studies.variations.claims import claims
from nested_resetting.studies.variations.figures.agreement import draw as draw_agreement
from nested_resetting.studies.variations.figures.variations import draw
from nested_resetting.studies.variations.simulations import settling_time
from nested_resetting.studies.variations.tables import tabulate
from nested_resetting.studies.variations.titles import title_of
from nested_resetting.study import rows_where
from planted import are_among, holds, missed_faults, points_in
from project import ROOT


def configured(text, studies=()):
    layers = [read_layer(ROOT / "config.yaml"), Layer("mine.yaml", ".", yaml.safe_load(text))]
    return settings_of(layers, studies)


def test_a_users_models_replace_the_default_ones_and_are_written_back():
    assert len(configured("variations: {draws: 1e4}")["variations"]["models"]) == 7
    settings = configured(
        "variations: {models: {trap: {clock: Periodic}, '1': {motion: {kind: stable, alpha: 1e0}}}}"
    )
    assert settings["variations"]["models"] == {
        "trap": {"clock": {"kind": "periodic"}},
        "1": {"motion": {"kind": "stable", "alpha": 1.0}},
    }
    assert configured(as_yaml(chosen(settings, ["variations"]))) == settings


@pytest.mark.parametrize(
    ("models", "message"),
    [
        ("{}", "models: this setting needs at least one entry"),
        ("{a: {}}", "models.a: this setting needs motion or clock or jump"),
        ("{a: {clok: periodic}}", "did you mean 'clock'"),
        ("{a: {clock: periodc}}", "did you mean 'periodic'"),
        ("{a: {clock: gamma}}", "a gamma clock needs the key 'shape'"),
        ("{a: {clock: {kind: pareto, tail: 1}}}", "tail: must be above 1"),
        ("{a: {motion: {drift: 1}}}", "motion: this setting needs the key 'kind'"),
        ("{a: {motion: {kind: brownian, alpha: 1}}}", "a brownian motion has no key 'alpha'"),
        ("{a: {motion: {kind: stable, alpha: 2.5}}}", "alpha: must be from"),
        ("{a: {motion: {kind: brownian, trap: -1}}}", "trap: must be from 0"),
        ("{a: {clock: {kind: shared, clock: gamma}}}", "clock.clock: a gamma clock needs the key"),
        ("{a: {jump: {kind: partial, fraction: 2}}}", "fraction: must be from"),
        ("{a: {clock: periodic, jump: {kind: partial, fraction: 0.5}}}", "only with a Poisson"),
        ("{a/b: {clock: periodic}}", "a variation's name may have"),
        ("{Paper: {clock: periodic}}", "taken by the paper's model"),
        ("{a: {clock: periodic}, A: {clock: periodic}}", "taken by another variation"),
    ],
)
def test_a_fault_in_a_variation_is_named(models, message):
    with pytest.raises(ValueError, match=f"mine.yaml: variations.*{message}"):
        configured(f"variations: {{models: {models}}}")


def test_a_users_study_may_set_and_scan_motions_and_clocks(tmp_path):
    (folder := tmp_path / "studies/gap").mkdir(parents=True)
    (folder / "rules.smk").touch()
    (folder / "settings.yaml").write_text(
        "motion: {kind: brownian, drift: 1}\nclock: {kind: poisson}"
    )
    studies = studies_of(tmp_path).values()
    text = "{motion: {kind: stable, alpha: 1}, scan: {clock: [periodic, {kind: gamma, shape: 3}]}}"
    own = configured(f"studies: {{gap: {text}}}", studies)["studies"]["gap"]
    found = [model_from(Chain(2).describe() | point) for point in points("gap", own).values()]
    assert found == [Chain(2, motion=Stable(1), clock=clock) for clock in (Periodic(), Gamma(3))]
    with pytest.raises(ValueError, match="a gamma clock needs the key 'shape'"):
        configured("studies: {gap: {clock: gamma}}", studies)


def test_the_formulas_give_the_published_mean_passages():
    published = [1.183166632, 1.577889935, 1.501858024, 1.335886]
    assert list(theory.mean_passages().values()) == pytest.approx(published, abs=1e-6)


def test_a_bin_has_its_exact_share_unless_the_density_diverges_in_it():
    edges = np.array([-1.3, -0.3, 0.7, 1.7])
    below = np.where(edges < 0, np.exp(edges), 2 - np.exp(-edges)) / 2
    assert theory.bin_averages(Chain(1), 1, edges) == pytest.approx(np.diff(below), rel=1e-9)
    averages = theory.bin_averages(Chain(1, motion=Stable(0.5)), 1, edges)
    assert np.isnan(averages).tolist() == [False, True, False]


def test_clocks_that_keep_in_step_or_forget_slowly_get_no_forward_draws():
    assert {settling_time(Chain(2, clock=c)) for c in (Periodic(), Gamma(1e5), Pareto(1.6))} == {
        math.inf
    }
    assert settling_time(Chain(2, reset_rate=2, clock=Gamma(100))) > 20


def test_the_formulas_give_the_published_results_of_other_resets():
    assert list(theory.of_other_resets().values()) == pytest.approx([8 / 3, 7 / 17, 8, 1.7842184])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "The paper's model"),
        ({"motion": Stable(1.5), "clock": Periodic()}, "Lévy flights, alpha 1.5; periodic clocks"),
        ({"clock": Shared(Gamma(3))}, "One shared gamma clock, shape 3"),
        (
            {"motion": Brownian(trap=2), "jump": Partial(0.5)},
            "Diffusion, trap 2; partial resets, fraction 0.5",
        ),
    ],
)
def test_a_variation_has_a_title_in_words(changes, words):
    chain = Chain(2, **changes)
    settling_time(chain)  # what a simulation caches on a clock is no parameter
    assert title_of(chain) == words


def simulated(models, draws, seeds=(1,)):
    """The pooled data of these variations, as the tables and the claims read them."""

    def pooled(function, **given):
        call = Call.of(f"variations.{function}", **given)
        return pool_observations(observe(call, seed) for seed in seeds)

    given = {"draws": draws}
    return (
        [
            ({"name": name}, pooled("simulations.measure", chain=chain, **given))
            for name, chain in models.items()
        ],
        pooled("published.simulate", particle=models["paper"], trials=draws // 5),
        pooled("published_resets.simulate", particle=models["paper"], draws=draws),
    )


@pytest.fixture(scope="module")
def irregular():
    papers = Chain(9, 0.7, 1.9, Normal(1, 0.5))
    models = {
        "paper": papers,
        "z": replace(papers, motion=Brownian(1), jump=Partial(0.9)),
        "b": replace(papers, motion=Stable(1.5)),
        "m": replace(papers, clock=Shared()),
    }
    data = simulated(models, 10_000)
    return data, tabulate(*data)


@pytest.mark.slow
@pytest.mark.xdist_group("variations")
def test_a_fault_in_any_column_of_any_table_is_caught(irregular):
    data, tables = irregular
    tables = {
        name: rows | {key: rows[key].astype(int) for key in {"trusted"} & {*rows}}
        for name, rows in tables.items()
    }
    of_columns = checks(*data)
    assert not missed_faults(tables, lambda _: of_columns, 1e-6)
    for name in ("density", "variances", "correlations"):  # these have no exact value in some rows
        known = np.flatnonzero(tables[name]["exact"] > 0)[-1]
        wrong = tables[name]["exact"] * np.where(
            np.arange(len(tables[name]["n"])) == known, 1.005, 1
        )
        assert not holds({name: tables[name] | {"exact": wrong}}, of_columns, 1e-6)


@pytest.mark.slow
@pytest.mark.xdist_group("variations")
def test_each_panel_draws_the_columns_of_its_own_variation(irregular):
    tables = irregular[1]
    figure = draw(tables)
    for name, row in zip("zbm", np.reshape(figure.axes, (3, 3)), strict=True):
        names = ("widths", "rank_correlations") if name == "b" else ("variances", "correlations")
        assert (
            row[1].get_title().replace("\n", " ")
            == rows_where(tables["models"], variation=name)["title"]
        )
        for axes, source, x in zip(row, ("density", *names), "xnj", strict=True):
            rows = rows_where(tables[source], variation=name)
            shown = (rows["simulated"] > 2 * rows["error"]) | (axes.get_yscale() == "linear")
            assert are_among(points_in(axes), rows[x], rows["simulated"])[shown].all()
            with_bars = shown & (rows["trusted"] == 1)
            assert are_among(points_in(axes), rows[x], rows["simulated"] + rows["error"])[
                with_bars
            ].all()
            lines = rows_where(tables["density_exact"], variation=name) if x == "x" else rows
            if "exact" in lines:
                assert are_among(points_in(axes), lines[x], lines["exact"]).all()
    markers = {line.get_marker() for axes in figure.axes for line in axes.lines} - {"None"}
    assert markers <= {handle.get_marker() for handle in figure.legends[0].legend_handles}
    panels = ("density", "variances", "correlations", "forward")
    for axes, source in zip(draw_agreement(tables).axes, panels, strict=True):
        for line, name in zip(axes.lines, ("paper", *"zbm"), strict=True):
            rows = rows_where(tables[source], variation=name, trusted=1)
            found, known = (
                rows[k]
                for k in (
                    ("forward", "backward") if source == "forward" else ("simulated", "exact")
                )
            )
            np.testing.assert_array_equal(line.get_xdata(), (found - known) / rows["error"])


@pytest.mark.slow
def test_short_batches_bias_neither_the_widths_nor_the_rank_correlations():
    """Each batch has 50 draws, so its own quartiles would be 3 % too close together."""
    data = simulated({"paper": Chain(2)}, 1600, range(1, 161))
    tables, x = tabulate(*data), sample(Chain(2), 4_000_000, 1)
    assert holds(tables, checks(*data), 1e-6)
    widths, ranks = tables["widths"], tables["rank_correlations"]
    assert abs(widths["simulated"][0] - 2 * math.log(2)) < 4 * widths["error"][0] < 0.02
    assert abs(ranks["simulated"] - stats.spearmanr(x).statistic) < 4 * ranks["error"] < 0.009


@pytest.mark.slow
def test_the_claims_of_the_variations_hold_and_can_fail():
    papers = Chain(8, 0.7, 1.9, Sites([-1, 2], [2, 1]))
    models = {"paper": papers, "pushed": replace(papers, motion=Brownian(6))}
    tables = tabulate(*(data := simulated(models, 2 * 10**5)))

    def verdicts():
        found = judge(list(claims(tables, *data)), Effort("draws", 1, 1e9))
        return [each.verdict for each in found]

    assert verdicts() == 8 * ["holds"]
    # No claim judges the widths and the rank correlations, so other draws and SciPy check them.
    x = sample(models["pushed"], 400_000, seed=2)
    widths, ranks = (
        rows_where(tables[n], variation="pushed") for n in ("widths", "rank_correlations")
    )
    others = stats.spearmanr(x).statistic[ranks["n"] - 1, ranks["n"] + ranks["j"] - 1]
    for rows, expected in ((widths, stats.iqr(x, axis=0)), (ranks, others)):
        assert (np.abs(rows["simulated"] - expected) < 5 * rows["error"]).all()
        assert rows["error"].max() < 0.01 * expected.max()
    for name, rows in tables.items():
        if "trusted" in rows:
            assert list(rows)[-1] == "trusted"
            rows["forward" if name == "forward" else "simulated"] *= 1.1
    assert verdicts() == 8 * ["fails"]
