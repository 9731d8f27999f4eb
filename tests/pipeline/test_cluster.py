"""Both profiles on a real SLURM: `.ci/with-slurm ./run test -m cluster`."""

import os
import shutil
import signal
import subprocess
from contextlib import contextmanager

import pytest

from project import SMALL, Project, checkout, wait_until

pytestmark = [
    pytest.mark.cluster,
    pytest.mark.xdist_group("cluster"),
    pytest.mark.skipif(
        "NESTED_RESETTING_TEST_SLURM" not in os.environ,
        reason="needs a private SLURM; as root, try .ci/with-slurm ./run test -m cluster",
    ),
]
WITHOUT_ACCOUNTING = "--slurm-status-command squeue --slurm-init-seconds-before-status-checks 1"


@pytest.fixture(scope="module", params=["slurm", "cluster-generic"])
def profile(request):
    """The options that choose it."""
    options = ["--profile", request.param, "--seconds-between-status-checks=1"]
    return options + WITHOUT_ACCOUNTING.split() * (request.param == "slurm")


@pytest.fixture(scope="module")
def clone(profile, tmp_path_factory):
    """One for each profile. Its tests share it, since the set-up is slow."""
    return checkout(tmp_path_factory.mktemp("cluster") / "a fresh clone")


def jobs(project):
    """Of this folder, in the order of their submission."""
    fields = ("id", "state", "partition", "account", "memory", "minutes", "cores", "folder")
    command = [
        "squeue",
        "--noheader",
        "--states=all",
        "--sort=i",
        "--format=%i|%T|%P|%a|%m|%l|%C|%Z",
    ]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    listed = [dict(zip(fields, line.split("|"), strict=True)) for line in lines]
    return [job for job in listed if job["folder"] == str(project.folder)]


def test_a_cancelled_job_is_retried_and_the_bytes_are_those_of_a_local_run(
    finished, profile, clone
):
    project = Project(clone).configured(SMALL)
    project.command = ["./run", *profile]
    del project.environment["PYTHONPATH"]
    project.environment |= {"SBATCH_PARTITION": "other", "SBATCH_ACCOUNT": "physics"}
    process = project.start()
    first = wait_until(lambda: [job for job in jobs(project) if job["state"] == "RUNNING"], process)
    subprocess.run(["scancel", first[0]["id"]], check=True)
    said, _ = process.communicate(timeout=600)
    assert process.returncode == 0, said
    cancelled, retried = jobs(project)  # the four short simulations are one group
    assert (cancelled["state"], retried["state"]) == ("CANCELLED", "COMPLETED")
    assert (retried["partition"], retried["account"]) == ("other", "physics")
    assert int(retried["memory"][:-1]) == 2 * int(cancelled["memory"][:-1])
    assert retried["minutes"] != cancelled["minutes"]
    assert retried["cores"] == "1"
    logs = (
        path.read_text().splitlines() for path in (project / "logs/simulate_chain").rglob("*.log")
    )
    times = [line[:23] for lines in sorted(logs) for line in (lines[0], lines[-1])]
    assert len(times) == 8 and times == sorted(times)  # they took turns
    assert project.digests() == finished.digests()


@contextmanager
def queue_held(project):
    """The project's jobs start only when this ends."""
    project.environment["SBATCH_PARTITION"] = "other"
    partition = ["scontrol", "update", "PartitionName=other"]
    subprocess.run([*partition, "State=DOWN"], check=True)
    try:
        yield
    finally:
        subprocess.run([*partition, "State=UP"], check=True)


def test_the_same_command_works_while_a_dead_runs_jobs_are_queued(
    profile, clone, project, finished
):
    project.command = [clone / "run", *profile, "--directory", project.folder]
    with queue_held(project):
        first = project.start("results/pooled/n3.h5")
        wait_until(lambda: jobs(project), first)
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()
        second = project.start("results/pooled/n3.h5")
        assert "Released the lock" in second.stdout.readline()
    said, _ = second.communicate(timeout=600)
    assert second.returncode == 0, said
    assert "results/pooled/n3.h5" in project.digests()
    assert project.digests().items() <= finished.digests().items()


def test_editing_the_config_does_not_change_a_job_in_the_queue(profile, clone, project, finished):
    """Here the profile is the user's own copy, which only a variable names."""
    shutil.copytree(clone / "profiles" / profile[1], project / "mine")
    project.environment["SNAKEMAKE_PROFILE"] = "mine"
    project.command = [clone / "run", *profile[2:], "--directory", project.folder]
    with queue_held(project):
        process = project.start("results/pooled/n3.h5")
        wait_until(lambda: jobs(project), process)
        project.configured("model: {reset_rate: 2")
    said, _ = process.communicate(timeout=600)
    assert process.returncode == 0, said
    assert project.digests().items() <= finished.digests().items()


@pytest.mark.parametrize("profile", ["cluster-generic"], indirect=True)
def test_a_users_study_is_submitted_point_by_point_or_in_shared_jobs(profile, clone, project):
    project.command = [clone / "run"]
    project.configured("simulation: {seeds: 1}\nstudies: {gap: {scan: {length: [2, 3]}}}")
    project.run("--new-study", "gap")
    project.run("results/gap/gaps.csv", *profile, "--directory", project.folder)
    assert [job["state"] for job in jobs(project)] == 3 * ["COMPLETED"]  # the third is the table
    assert (project / "results/gap/gaps.csv").read_text().count("\n") == 4
    project.edit("config.yaml", "[2, 3]", "2..11")
    project.run("results/gap/gaps.csv", *profile, "--directory", project.folder)
    assert [(job["state"], job["cores"]) for job in jobs(project)] == 5 * [("COMPLETED", "1")]
    assert (project / "logs/gap/simulate_gap_part1.log").read_text().count("simulated") == 8
    pooled, options = "results/gap/length-2/pooled.h5", [*profile, "--directory", project.folder]
    before = (project / pooled).stat().st_ino
    project.run(pooled, *options, "--config", "studies={gap: {draws: 10}}")
    with (project / "studies/gap/simulations.py").open("a") as code:
        code.write("unused = 1\n")
    project.run(pooled, *options, "--keep-simulations")
    assert "9 other ones" in (project / "logs/gap/try_keeping.log").read_text()
    project.edit("studies/gap/simulations.py", "unused = 1\n", "")
    assert "no simulation will run" in project.run(pooled, *options)
    assert (project / pooled).stat().st_ino == before


@pytest.mark.parametrize("profile", ["cluster-generic"], indirect=True)
def test_stopping_a_run_cancels_its_jobs_whatever_its_directory(profile, clone, project):
    project.command = [clone / "run", "--profile", "profiles/cluster-generic", "-d", project.folder]
    with queue_held(project):
        process = project.start("results/pooled/n3.h5")
        logs = project / ".snakemake/log"
        wait_until(lambda: any("Submitted" in log.read_text() for log in logs.glob("*")), process)
        process.terminate()
        process.communicate(timeout=120)
        assert [job["state"] for job in jobs(project)] == ["CANCELLED"]
