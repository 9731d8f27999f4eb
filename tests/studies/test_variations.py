"""The study `variations`: its settings, and its claims without the workflow around them."""

import math
from dataclasses import replace

import numpy as np
import pytest
import yaml
from scipy import stats

from nested_resetting import Brownian, Chain, Gamma, Pareto, Periodic, Sites, Stable
from nested_resetting.calls import Call
from nested_resetting.judging.verdict import Effort, judge
from nested_resetting.model import model_from
from nested_resetting.pipeline.catalogue import studies_of
from nested_resetting.pipeline.configuration.as_written import as_yaml
from nested_resetting.pipeline.configuration.config_files import Layer, read_layer
from nested_resetting.pipeline.configuration.own_settings import points
from nested_resetting.pipeline.configuration.settings import chosen, settings_of
from nested_resetting.simulation import sample
from nested_resetting.simulation.reproduction import observe
from nested_resetting.studies.variations import theory
from nested_resetting.studies.variations.claims import claims
from nested_resetting.studies.variations.simulations import settling_time
from nested_resetting.studies.variations.tables import tabulate
from nested_resetting.study import rows_where
from project import ROOT


def configured(text, studies=()):
    layers = [read_layer(ROOT / "config.yaml"), Layer("mine.yaml", ".", yaml.safe_load(text))]
    return settings_of(layers, studies)


def test_a_users_models_replace_the_default_ones_and_are_written_back():
    assert len(configured("variations: {draws: 1e4}")["variations"]["models"]) == 5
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
        ("{a: {}}", "models.a: this setting needs motion or clock"),
        ("{a: {clok: periodic}}", "did you mean 'clock'"),
        ("{a: {clock: periodc}}", "did you mean 'periodic'"),
        ("{a: {clock: gamma}}", "a gamma clock needs the key 'shape'"),
        ("{a: {clock: {kind: pareto, tail: 1}}}", "tail: must be above 1"),
        ("{a: {motion: {drift: 1}}}", "motion: this setting needs the key 'kind'"),
        ("{a: {motion: {kind: brownian, alpha: 1}}}", "a brownian motion has no key 'alpha'"),
        ("{a: {motion: {kind: stable, alpha: 2.5}}}", "alpha: must be from"),
        ("{a: {motion: {kind: brownian, trap: -1}}}", "trap: must be from 0"),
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


@pytest.mark.slow
def test_the_claims_of_the_variations_hold_and_can_fail():
    papers = Chain(8, 0.7, 1.9, Sites([-1, 2], [2, 1]))
    models = {"paper": papers, "pushed": replace(papers, motion=Brownian(6))}
    pooled = [
        (
            {"name": name},
            observe(Call.of("variations.simulations.measure", chain=chain, draws=10**5), 1),
        )
        for name, chain in models.items()
    ]
    passages = observe(Call.of("variations.published.simulate", particle=papers, trials=20_000), 1)
    tables = tabulate(pooled, passages)

    def verdicts():
        return [each.verdict for each in judge(list(claims(tables)), Effort("draws", 1, 1e9))]

    assert verdicts() == 6 * ["holds"]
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
    assert verdicts() == 6 * ["fails"]
