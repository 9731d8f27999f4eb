"""The commands of cluster-generic, against stand-ins for SLURM's."""

import os
import re
import subprocess
from types import SimpleNamespace

import pytest
import yaml

from project import ROOT

PROFILE = ROOT / "profiles/cluster-generic"
FORGOTTEN = "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1"


@pytest.fixture
def ask(tmp_path):
    def with_programs(command, **programs):
        for name, text in programs.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
            (tmp_path / name).chmod(0o755)
        environment = {"PATH": f"{tmp_path}:{os.defpath}"}
        return subprocess.check_output(
            command, shell=True, env=environment, text=True, cwd=tmp_path
        ).strip()

    return with_programs


@pytest.mark.parametrize(
    ("squeue", "sacct", "expected"),
    [
        ("echo PENDING", "exit 1", "running"),
        ('[ "$1" = --clusters=far ] && echo "CLUSTER: far" && echo TIMEOUT', "exit 1", "failed"),
        ("echo 'Unable to contact slurm controller' >&2; exit 1", "exit 1", "running"),
        (FORGOTTEN, "echo CANCELLED by 0", "failed"),
        (FORGOTTEN, "exit 1", "success"),
    ],
)
def test_a_job_runs_only_while_the_scheduler_may_have_it(ask, squeue, sacct, expected):
    status = yaml.safe_load((PROFILE / "config.yaml").read_text())["cluster-generic-status-cmd"]
    assert ask(f"{status} '123;far'", squeue=squeue, sacct=sacct) == expected


@pytest.mark.slow
def test_a_node_whose_clock_is_ahead_loses_no_simulation(project, finished):
    """The stand-in runs the job at once, and then dates all that it wrote two minutes ahead."""
    (project / "submit").write_text(
        'touch began; sh "$1" >&2; find results -type f -newer began '
        "-exec touch -d '2 minutes' {} +; echo 1"
    )
    seed, options = (
        "results/simulations/n1/seed1.h5",
        ("--jobs", "1", "--executor", "cluster-generic"),
    )
    project.run(seed, *options, "--cluster-generic-submit-cmd", "sh submit")
    assert project.digests()[seed] == finished.digests()[seed] and project.planned(seed) == {}


@pytest.mark.slow
def test_a_group_of_jobs_adds_no_line_to_the_terminal(project):
    (project / "submit").write_text('sh "$1" >/dev/null 2>&1; echo 1')
    options = ("--jobs", "1", "--executor", "cluster-generic", "--group-components", "short=8")
    target = "results/pooled/n1.h5"
    said = project.run(target, *options, "--cluster-generic-submit-cmd", "sh submit")
    (log,) = project.folder.glob(".snakemake/log/*.log")
    assert "group job" in log.read_text().lower()
    assert not re.search(r"(?i)group|\d\d:\d\d:\d\d", said), said


def test_each_job_is_cancelled_on_its_own_cluster(ask):
    said = ask(f"'{PROFILE}/cancel-jobs' '1;far' 2 '3;far' 4", scancel='echo "$@"')
    assert said.splitlines() == ["--clusters=far 1 3", "2 4"]


@pytest.mark.parametrize(
    ("number", "answer", "wanted"),
    [
        (0, "7", "walltime=300"),
        (1, "7", "OPENBLAS_NUM_THREADS=1,OMP_NUM_THREADS=1 -l h_vmem=2000M"),
        (2, "Job <7> is submitted", "-o logs/cluster/%J.log -n 1 -W 5"),
    ],
    ids=["PBS", "SGE", "LSF"],
)
def test_the_documented_commands_give_an_id_or_fail(ask, tmp_path, number, answer, wanted):
    recipes = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/clusters.md").read_text(), re.S)
    command = yaml.safe_load(recipes[number])["cluster-generic-submit-cmd"]
    command = command.format(threads=1, resources=SimpleNamespace(mem_mb=1000, runtime=5))
    accept = f'echo "$@" > {tmp_path}/asked; echo "{answer}"'
    assert ask(f"{command} /dev/null", qsub=accept, bsub=accept) == "7"
    assert wanted in (tmp_path / "asked").read_text()
    with pytest.raises(subprocess.CalledProcessError):
        ask(f"{command} /dev/null", qsub="exit 1", bsub="echo 404; exit 1")
