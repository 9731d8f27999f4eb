"""Outputs belong to the settings and the code, whatever Snakemake remembers."""

import json
import os
import shutil
import time

import h5py
import pytest
from PIL import Image

from nested_resetting.fingerprint import fingerprint
from nested_resetting.jobs.plans import SAME_NUMBERS

SEED = "results/simulations/n3/seed1.h5"
SIMULATING = {"simulate_chain", "trace_lineages"}


def test_a_deleted_figure_or_verdict_is_made_again(copy):
    (copy / "figures/fig2_mapping.png").unlink()
    (copy / "results/claims.md").unlink()
    assert set(copy.planned()) == {
        "plot_fig2_mapping",
        "check_claims",
        "summarise_paper",
        "require_claims",
        "all",
    }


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
    [("drawing/paper.mplstyle", 0), ("simulation/kernel.py", 4), ("model/sources.py", 4)],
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
    assert "Work ahead: 1 job." in said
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


def test_dates_alone_as_triggers_still_give_the_results_of_the_settings(copy):
    copy.with_plain_snakemake("--rerun-triggers", "mtime", "--")
    table, before = "results/tables/variance.csv", copy.digests()
    copy.edit("config.yaml", "[1, 3]", "[3]")
    os.utime(copy / table, 2 * (time.time() + 3600,))  # as if from a machine whose clock is ahead
    copy.run(table)
    assert (copy / table).read_text().count("\n") == 2
    copy.edit("config.yaml", "[3]", "[1, 3]")
    copy.run(table)
    assert copy.digests() == before


def test_a_dry_run_with_other_settings_changes_nothing(copy):
    assert copy.planned("--config", "model={reset_rate: 2}") and copy.planned() == {}


def test_simulations_may_be_deleted_once_they_are_used(copy):
    shutil.rmtree(copy / "results/simulations")
    assert copy.planned() == {}
    assert copy.planned("--config", "model={reset_rate: 2}")["simulate_chain"] == 4


def test_a_simulation_that_is_copied_over_another_is_made_again(copy, finished):
    folder = copy / "results/simulations/n3"
    shutil.copy2(folder / "seed1.h5", folder / "seed2.h5")
    copy.run("results/pooled/n3.h5")
    assert copy.digests() == finished.digests()


def as_released(project):
    """Release d160cce has this digest of its simulator, and none of today's stamps."""
    shutil.rmtree(project / "results/.tasks")
    with h5py.File(project / SEED, "r+") as file:
        versions = json.loads(file.attrs["versions"]) | {"code": "849882df7765bf91"}
        file.attrs["versions"] = json.dumps(versions)
    return project.digests()[SEED]


def test_an_upgrade_keeps_a_simulation_but_an_edit_of_the_simulator_does_not(copy):
    released = as_released(copy.with_own_code())
    copy.run(SEED)
    assert copy.digests()[SEED] == released and copy.planned(SEED) == {}
    copy.edit(
        "workflow/nested_resetting/simulation/kernel.py", "import math", "import math  # mine"
    )
    copy.run(SEED)
    assert copy.digests()[SEED] != released


def test_todays_simulator_is_listed_as_giving_the_released_numbers():
    """test_storage.py checks that it does. If so, put its digest last in same_numbers.txt."""
    assert fingerprint("simulation") in SAME_NUMBERS
