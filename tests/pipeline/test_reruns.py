"""Outputs belong to the settings and the code, whatever Snakemake remembers."""

import json
import os
import re
import shutil
import time

import pytest
from PIL import Image

from project import jobs_in

SEED = "results/simulations/n3/seed1.h5"
SIMULATING = {"simulate_chain", "trace_lineages"}
LIBRARY = "workflow/nested_resetting"
KERNEL = f"{LIBRARY}/simulation/compiled/forward_kernel.py"


@pytest.fixture
def copy(copy):
    """Whatever keeps results right must work without the launcher."""
    return copy.with_plain_snakemake()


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
    [
        ("drawing/paper.mplstyle", 0),
        ("simulation/compiled/forward_kernel.py", 4),
        ("model/sources/normal.py", 4),
    ],
)
def test_changed_code_reruns_what_depends_on_it(copy, file, simulations):
    with (copy.with_own_code() / f"workflow/nested_resetting/{file}").open("a") as source:
        source.write("changed: 1\n")
    planned = copy.planned()
    assert planned.get("simulate_chain", 0) == simulations
    assert planned["plot_fig1_steady_state"] == 1


def test_code_that_no_simulation_imports_reruns_none(copy):
    library = copy.with_own_code() / LIBRARY
    shutil.copy(library / "model/clocks/gamma.py", library / "model/clocks/erlang.py")
    copy.edit(f"{LIBRARY}/model/clocks/erlang.py", "Gamma", "Erlang")
    for file in ("model/clocks/pareto", "model/sources/sites", "simulation/general/descent"):
        with (library / f"{file}.py").open("a") as source:
            source.write("changed = 1\n")
    assert not SIMULATING & set(copy.planned())
    for folder in ("results/.tasks", "results/.store"):  # now the file's own record must tell
        shutil.rmtree(copy / folder)
    before = copy.digests()[SEED]
    copy.run(SEED)
    assert "kept" in (copy / "logs/simulate_chain/n3/seed1.log").read_text()
    assert copy.digests()[SEED] == before


def test_new_comments_and_docstrings_rerun_nothing(copy):
    for path in (copy.with_own_code() / LIBRARY).rglob("*.py"):
        path.write_text(path.read_text().replace('"""', '"""Reworded. ', 1) + "\n# A remark.\n")
    assert copy.planned() == {}


def test_no_change_is_listed_if_there_is_none(finished):
    assert "results/" not in finished.run("--list-changes", "params")


def test_a_seed_that_was_dropped_is_no_longer_pooled(copy):
    copy.edit("config.yaml", "seeds: [1, 2]", "seeds: [2]")
    assert sum(jobs_in(copy.run("results/pooled/n3.h5")).values()) == 1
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


def test_an_edited_table_goes_into_the_store_and_is_written_again(copy, finished):
    copy.edit(table := "results/tables/correlation_decay.csv", "\n1,40,-", "\n1,40,-1")
    edited = (copy / table).read_bytes()
    saved = re.search(r"it would be saved as (\S+)\.", copy.dry_run(table))[1]
    assert not (copy / saved).exists()
    assert f"it is saved as {saved}." in copy.run(table)
    assert (copy / saved).read_bytes() == edited and copy.digests() == finished.digests()


@pytest.mark.parametrize(
    "option",
    [
        "--forcerun=simulate_chain",
        *(pytest.param(option, marks=pytest.mark.slow) for option in ("--force", "--forceall")),
    ],
)
def test_a_job_that_is_forced_simulates_again(copy, finished, option):
    assert "1 simulation will run" in copy.run(SEED, option)
    assert "kept" not in (copy / "logs/simulate_chain/n3/seed1.log").read_text()
    assert copy.digests() == finished.digests() and copy.planned(SEED) == {}


@pytest.mark.slow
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


def test_the_files_that_the_docs_say_may_go_are_not_needed_for_a_new_analysis(copy):
    shutil.rmtree(copy / "results/simulations/n1")
    shutil.rmtree(copy / ".snakemake")
    for number, path in enumerate(sorted(copy.folder.rglob("*"), reverse=True)):
        os.utime(path, 2 * (time.time() - 1000 + number,))  # as after a copy without the dates
    planned = copy.planned("--config", "analysis={fit_window: [10, 20]}", "figures={dpi: 70}")
    assert "plot_fig1_steady_state" in planned and not SIMULATING & set(planned)


def test_a_simulation_that_is_copied_over_another_is_replaced(copy, finished):
    folder = copy / "results/simulations/n3"
    (folder / "seed2.h5").unlink()
    shutil.copy2(folder / "seed1.h5", folder / "seed2.h5")
    copy.run("results/pooled/n3.h5")
    assert copy.digests() == finished.digests()


def edited_as_it_runs(path):
    """The file's last line puts back what the file said before, once a job has imported it."""
    before = path.read_text()
    path.write_text(f"{before}\nopen(__file__, 'w').write({before!r})\n")


@pytest.mark.slow
def test_a_simulator_that_is_edited_during_a_run_is_not_mistaken_for_todays(copy, finished):
    edited_as_it_runs(copy.with_own_code() / KERNEL)
    said = copy.run("results/pooled/n3.h5", "--cores", "1", succeeds=False)
    assert "was made with other code" in said
    copy.run("results/pooled/n3.h5")
    assert finished.digests().items() ^ copy.digests().items() == {
        ("results/claims.ok", finished.digests()["results/claims.ok"])
    }


def test_a_formula_that_is_edited_during_a_run_leaves_its_table_out_of_date(copy):
    table, formulas = "results/tables/moments_exact.csv", f"{LIBRARY}/exact/one_particle.py"
    edited_as_it_runs(copy.with_own_code() / formulas)
    assert "one_particle.py has changed during the run" in copy.run(table, succeeds=False)
    assert "open(" not in (copy / formulas).read_text() and len(copy.planned(table)) == 1
