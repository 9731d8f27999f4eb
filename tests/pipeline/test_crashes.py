"""Crashes, full disks and damaged files lose nothing."""

import os
import resource
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

from nested_resetting.machine import cache_folder
from nested_resetting.simulation import load
from project import Project, checkout, wait_until

SIMULATION = "results/simulations/n3/seed1.h5"
ENDLESS = ("--config", "simulation={resets_per_particle: 1e10}")
# As on some NFS and Lustre mounts, every attempt to lock a file fails.
NO_LOCKS = """
#include <errno.h>
int flock(int file, int operation) { errno = ENOLCK; return -1; }
int lockf(int file, int operation, long length) { errno = ENOLCK; return -1; }
"""


def kill(process):
    """It and all that it started, as a power cut would."""
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    psutil.wait_procs(family, timeout=2)


@pytest.fixture
def running(project):
    """A run in the middle of a simulation of many minutes."""
    process, log = project.start(SIMULATION, *ENDLESS), project / "logs/simulate_chain/n3/seed1.log"
    try:
        wait_until(lambda: log.exists() and log.read_text(), process)
        yield process
    finally:
        if process.poll() is None:
            kill(process)


@pytest.mark.slow
def test_after_a_kill_one_core_in_another_folder_gives_the_same_bytes(project, finished):
    def simulations():
        return sorted(project.folder.glob("results/simulations/n*/*.h5"))

    process = project.start("--cores", "1")
    wait_until(lambda: len(list(project.folder.glob("logs/simulate_chain/*/*.log"))) > 2, process)
    kill(process)
    kept = {path: path.stat().st_mtime_ns for path in simulations()}
    assert 2 <= len(kept) < 4
    assert "Released the lock of a run that was killed" in project.run("--cores", "1")
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
    assert project.digests() == finished.digests()


@pytest.mark.slow
def test_a_living_run_keeps_its_lock_and_stops_on_ctrl_c(project, running):
    said = project.run(SIMULATION, *ENDLESS, succeeds=False)
    assert "cannot be locked" in said and "killed or" not in said
    assert running.poll() is None and list(project.folder.glob(".snakemake/locks/*"))
    os.killpg(running.pid, signal.SIGINT)
    running.communicate(timeout=120)
    assert running.returncode and not project.digests()
    assert not list(project.folder.glob(".snakemake/locks/*"))


@pytest.mark.parametrize(
    ("send", "number"),
    [(os.kill, signal.SIGTERM), (os.kill, signal.SIGINT), (os.killpg, signal.SIGINT)],
)
def test_a_signal_ends_the_run_and_its_jobs_and_says_so(project, running, send, number):
    family = psutil.Process(running.pid).children(recursive=True)
    send(running.pid, number)
    said, _ = running.communicate(timeout=120)
    assert f"Stopped by {number.name}" in said and running.returncode == 128 + number
    assert "Traceback" not in said  # as there is if a second signal interrupts the cleaning up
    assert not psutil.wait_procs(family, timeout=20)[1]
    assert not list(project.folder.glob(".snakemake/locks/*"))


@pytest.mark.slow
def test_if_only_the_launcher_is_killed_its_jobs_end_and_the_folder_is_free(project, running):
    family = psutil.Process(running.pid).children(recursive=True)
    running.kill()
    running.communicate(timeout=60)
    psutil.wait_procs(family, timeout=5)
    project.run(SIMULATION)
    assert not any(each.is_running() and each.status() != "zombie" for each in family)


@pytest.mark.slow
def test_a_dead_run_does_not_unlock_the_folder_under_a_living_one(project, running):
    """The living one has no launcher, and works on other files."""
    plain, other = Project(project.folder).with_plain_snakemake(), SIMULATION.replace("d1", "d2")
    log, process = project / "logs/simulate_chain/n3/seed2.log", plain.start(other, *ENDLESS)
    try:
        wait_until(log.exists, process)
        kill(running)
        assert "cannot be locked" in project.run(other, succeeds=False)
    finally:
        kill(process)
    assert "Released the lock" in project.run(SIMULATION, other)


@pytest.mark.slow
def test_a_job_that_outlives_its_run_only_adds_to_the_store(project):
    """The first run's job waits for a file, while a second run has other settings."""
    code = """import os, time
def simulate(draws, seed):
    while draws == 1 and not os.path.exists(os.path.expandvars("$GO")):
        time.sleep(0.05)
    return {"x": [draws]}
"""
    files = {"simulations.py": code, "settings.yaml": "draws: 1"}
    files["tables.py"] = "TABLES = ['a']\ndef tabulate(points): pass"
    project.write({f"studies/own/{name}": text for name, text in files.items()})
    project.environment["GO"] = str(go := project.folder.parent / "go")
    first = project.start(seed := "results/own/seed1.h5")
    wait_until(lambda: list(project.folder.glob("results/.tasks/*/running")), first)
    (head,) = (each for each in psutil.Process(first.pid).children() if each.children())
    jobs = head.children(recursive=True)
    try:
        head.kill(), first.kill(), first.wait()
        psutil.wait_procs([head], timeout=2)
        project.run(seed, "--config", "studies={own: {draws: 2}}")
    finally:
        go.touch()
    first.communicate()  # the job has the pipe too
    assert jobs and load(project / seed)["x"] == [2]
    assert "no simulation will run" in project.run(seed) and load(project / seed)["x"] == [1]


@pytest.mark.slow
def test_a_damaged_file_goes_into_the_store_and_the_whole_one_comes_back(copy, finished):
    cut = (copy / SIMULATION).read_bytes()[:5000]
    (copy / SIMULATION).unlink()
    (copy / SIMULATION).write_bytes(cut)
    assert "no simulation will run" in copy.with_plain_snakemake().run("results/pooled/n3.h5")
    assert [path.read_bytes() for path in copy.folder.glob("results/.store/found/**/*.h5")] == [cut]
    assert copy.digests() == finished.digests()


@pytest.mark.slow
def test_a_write_that_fails_leaves_no_part_of_a_file(project, finished):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, 2 * [(finished / SIMULATION).stat().st_size // 2])

    said = project.run(SIMULATION, succeeds=False, preexec_fn=limit)
    assert f"File too large: '{SIMULATION}'" in said and "Traceback" not in said
    assert not project.digests()


@pytest.mark.installation
def test_a_full_disk_is_reported_and_the_run_resumes(project, finished):
    """The results are on a disk of their own, which is mounted where only this test sees it."""
    script = f"""
        mkdir results && mount -t tmpfs -o size=1m tmpfs results || exit 77
        head -c 1000000 /dev/zero > results/ballast
        "$@" && exit 1
        find results -type f ! -name ballast ! -path '*/.tasks/*' | grep . && exit 1
        rm results/ballast && "$@" && cp {SIMULATION} made.h5
    """
    private = ["unshare", "--mount", "--map-root-user", "sh", "-c"]
    if subprocess.run([*private, "true"], check=False).returncode:
        pytest.skip("this user may not mount a file system")
    project.command = [*private, script, "sh", *project.command]
    assert f"No space left on device: '{SIMULATION}'" in project.run(SIMULATION)
    assert (project / "made.h5").read_bytes() == (finished / SIMULATION).read_bytes()


@pytest.mark.installation
def test_a_file_system_without_locks_will_do(project, finished, tmp_path):
    library = tmp_path / "no_locks.so"
    compiler = ["cc", "-shared", "-fPIC", "-xc", "-o", library, "-"]
    subprocess.run(compiler, input=NO_LOCKS, text=True, check=True)
    project.environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    project.environment["LD_PRELOAD"] = str(library)
    probe = [sys.executable, "-c", "import h5py; h5py.File('probe.h5', 'w')"]
    tried = subprocess.run(probe, cwd=tmp_path, env=project.environment, capture_output=True)
    assert b"No locks available" in tried.stderr
    project.run("figures/fig1_steady_state.pdf")
    assert "figures/fig1_steady_state.pdf" in project.digests()
    assert project.digests().items() <= finished.digests().items()


@pytest.mark.installation
def test_a_set_up_that_was_interrupted_or_partly_purged_starts_afresh(project, tmp_path):
    folder = checkout(tmp_path / "a fresh clone")
    project.command = [folder / "run"]
    del project.environment["PYTHONPATH"]
    process = project.start("--version")
    wait_until((folder / ".venv/uv.txt").exists, process)  # Python is there, the packages not yet
    kill(process)
    assert "Setting up" in project.run("figures/fig3_correlations.pdf")
    assert (project / "figures/fig3_correlations.pdf").exists()
    assert "Setting up" not in project.run("--version")
    (purged := next(folder.glob(".venv/lib/*/site-packages/numpy/version.py"))).unlink()
    assert "has lost files" in project.run("--version") and purged.exists()


@pytest.mark.installation
def test_a_run_in_another_pid_namespace_leaves_a_living_lock(project, running):
    container = ["unshare", "--map-root-user", "--pid", "--fork", "--mount-proc"]
    if subprocess.run([*container, "true"], check=False).returncode:
        pytest.skip("this user may not make a namespace")
    project.command = [*container, *project.command]
    project.run("-n", SIMULATION, *ENDLESS)
    assert "cannot be locked" in project.run(SIMULATION, *ENDLESS, succeeds=False)
    assert running.poll() is None and list(project.folder.glob(".snakemake/locks/*"))


@pytest.mark.slow
def test_damaged_caches_and_foreign_variables_cost_only_time(project, finished, tmp_path):
    shutil.copytree(cache_folder(), tmp_path / "cache/nested-resetting", True)
    cache = tmp_path / "cache"
    files = [path for path in cache.rglob("*") if path.is_file() and not path.is_symlink()]
    for number, path in enumerate(files):
        path.write_bytes(path.read_bytes()[: number % 2 * 100])
    project.environment |= {
        "XDG_CACHE_HOME": str(cache),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "NUMBA_DISABLE_JIT": "1",
        "SOURCE_DATE_EPOCH": "never",
    }
    project.run(SIMULATION, "figures/fig3_correlations.pdf")
    assert len(files) > 5 and project.digests().items() <= finished.digests().items()


@pytest.mark.parametrize(
    "change",
    ["import numba.core.ccallback; del caching.NullCache", "del compiler.CompileResult._rebuild"],
)
def test_a_numba_without_the_private_parts_of_our_cache_costs_only_time(change):
    code = (
        f"from numba.core import caching, compiler; import numpy; {change}\n"
        "from nested_resetting.simulation.compiled.forward_kernel import total\n"
        "print(total(numpy.ones(3)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "3.0\n"
