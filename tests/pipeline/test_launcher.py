"""The comforts of `./run` and `nested-resetting`."""

import csv
import os
import re
import termios
from contextlib import suppress

import pytest

from project import ROOT

THEORY = "results/tables/moments_exact.csv"


def first_variance(path):
    return float(next(csv.DictReader(path.read_text().splitlines()))["variance"])


def test_repeated_options_all_count(project):
    (project / "one.yaml").write_text("model: {diffusion: 3}")
    (project / "two.yaml").write_text("model: {source: {kind: point}}")
    files = ("--configfile", "one.yaml", "--configfile=two.yaml")
    values = ("--config", "model={reset_rate: 2}", "-C", "model={source: {position: 1}}")
    project.run(*files, *values, "--", THEORY)
    assert first_variance(project / THEORY) == 3


@pytest.mark.slow
def test_a_dry_run_lists_its_jobs_and_verbose_tells_of_each(copy):
    (copy / "results/claims.ok").unlink()
    assert "rule require_claims:" in copy.run("-n")
    assert "rule require_claims:" in copy.run("--verbose")


@pytest.mark.slow
def test_a_terminal_gets_a_bar_with_the_time_left(copy):
    (copy / "figures/fig2_mapping.png").unlink()
    reader, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    process, shown = copy.start(stdout=terminal), b""
    os.close(terminal)
    with suppress(OSError):  # Linux ends a terminal's output with an error
        while chunk := os.read(reader, 1000):
            shown += chunk
    assert process.wait() == 0
    assert re.search(rb"\r *\d+%\|.* left", shown) and shown.count(b"\n") < 12
    assert b"100%" in shown


@pytest.mark.slow
def test_another_directory_gets_the_config_of_this_one_unless_it_has_its_own(project):
    project.configured("model: {diffusion: 3}").run(THEORY, "--directory", "second")
    assert first_variance(project / "second" / THEORY) == 6
    (project / "second/config.yaml").write_text("model: {reset_rate: 4}")
    assert "Settings come from" in project.run(THEORY, "-d", "second")
    assert first_variance(project / "second" / THEORY) == 0.5


@pytest.mark.parametrize("how", ["folder", "name", "variable"])
@pytest.mark.slow
def test_a_users_profile_wins_over_our_defaults(project, how):
    (folder := project / "settings/snakemake/mine").mkdir(parents=True)
    (folder / "config.yaml").write_text("cores: 1\nconfig: ['model={diffusion: 3}']")
    project.environment["XDG_CONFIG_HOME"] = str(project / "settings")
    options = {"folder": ["--profile", folder], "name": ["--profile=mine"], "variable": []}[how]
    if not options:
        project.environment["SNAKEMAKE_PROFILE"] = "mine"
    assert "Provided cores: 1 " in project.run(THEORY, "-p", *options)
    assert first_variance(project / THEORY) == pytest.approx(2 * 3 / 1.25 + 0.25)


def test_run_finds_its_clone_through_links(project):
    (project / "bin").mkdir()
    (project / "far").symlink_to(ROOT / "run")
    (project / "bin/near").symlink_to("../far")
    project.command = ["bin/near"]
    assert "nested-resetting 0." in project.run("--version")


def test_run_works_in_the_callers_folder(project):
    project.configured("model: {reset_rate: 4}").command = [ROOT / "run"]
    project.write({"yaml.py": "raise SystemExit", "mine/a.py": "import os; print(os.getcwd())"})
    project.run(THEORY)
    project.run(THEORY, "--directory", "other")
    assert first_variance(project / THEORY) == first_variance(project / "other" / THEORY) == 0.5
    assert project.run("python", "mine/a.py") == f"{project.folder}\n"


def test_a_job_that_fails_or_is_killed_is_named_without_its_command(project):
    project.run("--new-study", "own")
    code, seed = project / "studies/own/simulations.py", "results/own/seed1.h5"
    whole = code.read_text()
    code.write_text(f"{whole}\nraise ValueError('my mistake')")
    said = project.run(seed, succeeds=False)
    assert "my mistake" in said and said.count("logs/own/simulate_seed1.log") == 1
    assert "killed" not in said and "job.py" not in said
    code.write_text(f"{whole}\nimport os; os.kill(os.getpid(), 9)")
    assert f"the job that makes {seed} was killed" in project.run(seed, succeeds=False)


@pytest.mark.slow
def test_a_mistake_in_the_command_of_a_users_rule_is_shown(project):
    project.run("--new-study", "own")
    project.run("--new-rules", "own")
    with open(project / "studies/own/rules.smk", "a") as rules:
        rules.write('\nrule mine:\n    output: "a.txt"\n    shell: "echo {misspelt} > {output}"\n')
    assert "misspelt" in project.run("a.txt", succeeds=False)


def test_an_executor_that_is_missing_gets_one_line(project):
    (project / "mine").mkdir()
    (project / "mine/config.yaml").write_text("executor: lsf\njobs: 5")
    project.environment["SNAKEMAKE_PROFILE"] = "mine"
    (said,) = project.run(succeeds=False).splitlines()
    assert said.endswith("pip install snakemake-executor-plugin-lsf")
