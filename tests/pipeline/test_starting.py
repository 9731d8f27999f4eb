"""`run` on machines that are not like ours."""

import os
import shutil
import subprocess
import sys

import pytest

from project import ROOT, checkout


def program(path, text):
    path.parent.mkdir(exist_ok=True, parents=True)
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)


@pytest.fixture
def search(tmp_path):
    """Seek a Python where python3 is too new, and can install nothing."""
    program(tmp_path / "bin/python3", "exit 1")
    for tool in ("mkdir", "ln"):
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
    command = ["/bin/sh", ROOT / "tools/find_python.sh", "absent"]
    options = {"cwd": tmp_path, "capture_output": True, "text": True}
    return lambda: subprocess.run(command, env={"PATH": str(tmp_path / "bin")}, **options)


def test_a_python_that_the_lock_serves_is_preferred(search, tmp_path):
    (tmp_path / "bin/python3.12").symlink_to(sys.executable)
    assert search().stdout == f"{tmp_path / 'bin/python3.12'}\n"


def test_if_there_is_none_uv_fetches_one(search, tmp_path):
    folder = ".venv-python/cpython-3.13/bin"
    program(tmp_path / "bin/uv", f"mkdir -p {folder} && ln -s '{sys.executable}' {folder}/python3")
    assert search().stdout == f"{tmp_path / folder}/python3\n"


def test_failing_that_it_says_what_to_install(search):
    assert search().returncode and "Install Python 3.13" in search().stderr


@pytest.mark.parametrize(("glibc", "works"), [("2.17", False), ("2.27", False), ("2.28", True)])
def test_a_glibc_without_wheels_is_named_before_anything_is_fetched(search, tmp_path, glibc, works):
    (tmp_path / "bin/python3.12").symlink_to(sys.executable)
    program(tmp_path / "bin/getconf", f"echo glibc {glibc}")
    assert (search().returncode == 0) == works
    assert (f"this machine has glibc {glibc}" in search().stderr) != works


@pytest.mark.installation
def test_a_clone_with_windows_line_ends_starts_from_elsewhere_among_foreign_variables(
    project, tmp_path
):
    git = ["git", "-C", checkout(tmp_path / "origin"), "-c", "core.autocrlf=true"]
    git += ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    clone = tmp_path / "a clone"
    for step in (["init"], ["add", "."], ["commit", "-m", "All"], ["clone", ".", clone]):
        subprocess.run([*git, *step], check=True, capture_output=True)
    (modules := tmp_path / "modules").mkdir()
    (modules / "numpy.py").write_text("raise SystemExit('the wrong NumPy')")
    (modules / "mine.py").touch()
    (project / "mine.yaml").write_text("analysis: {particles: 7}")
    project.command = [clone / "run"]
    project.environment |= {
        "PYTHONPATH": str(modules),
        "PYTHONHOME": "/nowhere",
        "PYTHONOPTIMIZE": "2",
        "PYTHONSAFEPATH": "1",
        "PYTHONWARNINGS": "error",
        "PIP_USER": "1",
        "PIP_TARGET": str(tmp_path / "elsewhere"),
        "UV_SYSTEM_PYTHON": "1",
        "UV_PYTHON": "2.7",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "CDPATH": os.sep,
    }
    said = project.run("figures/fig3_correlations.pdf", "--configfile", "mine.yaml")
    assert said.count("\n") < 20
    assert "\n7,0," in (project / "results/tables/correlation_decay.csv").read_text()
    project.run("python", "-c", "import numpy.linalg, mine, matplotlib.figure")
