"""Outputs belong to the settings and the code, whatever Snakemake remembers."""

import json
import os
import shutil
import time

import pytest
from PIL import Image

SIMULATING = {"simulate_chain", "trace_lineages"}


def test_a_deleted_figure_or_verdict_is_made_again(copy):
    (copy / "figures/fig2_mapping.png").unlink()
    (copy / "results/claims.md").unlink()
    assert set(copy.planned()) == {"plot_fig2_mapping", "check_claims", "require_claims", "all"}


def test_a_copied_project_has_nothing_to_do(copy):
    assert copy.with_own_code().planned() == {}


@pytest.mark.parametrize(
    ("old", "new", "simulations"),
    [("seeds: [1, 2]", "seeds: [1, 2, 7]", 2), ("[1, 3]", "[1, 2, 3]", 2), ("1.5", "2.5", 4)],
    ids=["seed", "length", "model"],
)
def test_a_changed_config_runs_only_the_simulations_it_affects(copy, old, new, simulations):
    copy.edit("config.yaml", old, new)
    assert copy.planned()["simulate_chain"] == simulations


def test_a_new_fit_window_runs_no_simulation(copy):
    planned = copy.planned("--config", "analysis={fit_window: [10, 20]}")
    assert "plot_fig3_correlations" in planned and not SIMULATING & set(planned)


@pytest.mark.parametrize(
    ("file", "simulations"),
    [("figures/paper.mplstyle", 0), ("simulation/kernel.py", 4), ("model/sources.py", 4)],
)
def test_changed_code_reruns_what_depends_on_it(copy, file, simulations):
    with (copy.with_own_code() / f"workflow/nested_resetting/{file}").open("a") as source:
        source.write("# changed\n")
    planned = copy.planned()
    assert planned.get("simulate_chain", 0) == simulations
    assert planned["plot_fig1_steady_state"] == 1


def test_a_seed_that_was_dropped_is_no_longer_pooled(copy):
    copy.edit("config.yaml", "seeds: [1, 2]", "seeds: [2]")
    said = copy.run("results/pooled/n3.h5")
    assert "no simulation by seed" in said
    digests = copy.digests()
    assert digests["results/pooled/n3.h5"] == digests["results/simulations/n3/seed2.h5"]


def test_without_snakemakes_memory_what_fits_is_kept_and_the_rest_is_made_again(copy):
    shutil.rmtree(copy / ".snakemake")
    assert copy.planned() == {}
    planned = copy.planned("--config", "model={reset_rate: 2}")
    assert planned["simulate_chain"] == 4 and "plot_fig3_correlations" in planned


def test_a_deleted_figure_is_not_drawn_from_old_data_under_a_new_label(copy):
    shutil.rmtree(copy / ".snakemake")
    (figure := copy / "figures/fig2_mapping.png").unlink()
    before = copy.digests()["results/simulations/lineages.h5"]
    copy.run("figures/fig2_mapping.png", "--config", "model={reset_rate: 2}")
    assert copy.digests()["results/simulations/lineages.h5"] != before
    with Image.open(figure) as image:
        assert json.loads(image.info["Description"])["parameters"]["model"]["reset_rate"] == 2


def test_switching_branch_and_back_reruns_nothing(copy):
    for path in (copy.with_own_code() / "workflow").rglob("*"):
        os.utime(path, 2 * (time.time() + 1,))
    assert copy.planned() == {}


def test_a_table_that_was_edited_fails_the_run(copy):
    copy.edit("results/tables/correlation_decay.csv", "\n1,40,-", "\n1,40,-1")
    assert "tables_second_route" in copy.run("results/claims.json")
    assert "correlation_decay" in (copy / "results/claims.md").read_text()
