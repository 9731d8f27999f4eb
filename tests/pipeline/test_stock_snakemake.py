"""The oldest and the newest Snakemake, with nothing installed beside them."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest
import yaml
from matplotlib.image import imread

from nested_resetting.pipeline.launcher.new_study import write_study
from project import BEYOND, ROOT, SMALL, Project, uv

pytestmark = [pytest.mark.installation, pytest.mark.xdist_group("stock")]
OLDEST, NEWEST = "snakemake==8.30.0", "snakemake<10"


@pytest.fixture(scope="module", params=[OLDEST, NEWEST])
def version(request):
    return request.param


@pytest.fixture(scope="module")
def snakemake(version, tmp_path_factory):
    place = tmp_path_factory.mktemp("stock")
    uv("venv", "--python", sys.executable, place)
    uv("pip", "install", "-p", place, version, "snakemake-storage-plugin-fs")
    assert subprocess.run([place / "bin/python", "-c", "import numpy"]).returncode
    return place / "bin/snakemake"


@pytest.fixture
def stock(snakemake, tmp_path):
    project = Project(tmp_path / "work").configured(SMALL)
    project.command = [snakemake, "--snakefile", ROOT / "Snakefile", "--cores", "all"]
    del project.environment["PYTHONPATH"]
    return project


def test_it_plans_alone_and_names_both_ways_to_run(stock):
    assert stock.planned("all", *BEYOND)["simulate_chain"] == 4
    said = stock.run(succeeds=False)
    assert said.count("Error") == 1 and "--sdm conda" in said and "pip install" in said
    assert not stock.digests() and not list(stock.folder.glob(".snakemake/locks/*"))
    stock.environment["PATH"] = "/nowhere"
    assert "pip install" in stock.run("--sdm", "conda", succeeds=False)


def test_with_the_packages_beside_it_it_needs_no_conda(stock):
    (packages,) = stock.command[0].parents[1].glob("lib/*/site-packages")
    stock.environment["PYTHONPATH"] = f"{packages}:{sysconfig.get_path('purelib')}"
    stock.environment["PATH"] = os.defpath
    assert not shutil.which("conda", path=os.defpath)
    stock.run(table := "results/tables/moments_exact.csv")
    assert (stock / table).exists() and stock.planned(table) == {}


def test_a_storage_provider_is_refused(stock):
    options = ("--default-storage-provider", "fs", "--default-storage-prefix", "far")
    assert "cannot tell which results fit" in stock.run("-n", *options, succeeds=False)


def test_touching_is_refused_with_the_reason(stock):
    assert "--touch cannot mark" in stock.run("--touch", succeeds=False)
    assert not list(stock.folder.rglob("task.json"))


def test_it_writes_a_dockerfile_with_every_environment(stock):
    if not shutil.which("conda"):
        pytest.skip("there is no conda on the path")
    write_study("gap", stock.folder)
    copied = re.findall(r"^COPY \S*envs/(\w+).yaml", stock.run("--containerize"), re.M)
    assert copied == ["analyse", "plot", "simulate", "summarise"]


def among_other_pythons(project, home):
    """Conda's base is active, a virtual environment is on top, and ~/.local has a broken NumPy."""
    base = Path(subprocess.check_output(["conda", "info", "--base"], text=True).strip())
    path = f"{project.command[0].parent}:{base / 'bin'}:{os.environ['PATH']}"
    project.environment |= {"CONDA_PREFIX": str(base), "CONDA_SHLVL": "1", "PATH": path}
    project.environment["PYTHONUSERBASE"] = str(home)
    packages = home / "lib/python3.11/site-packages"
    (record := packages / f"numpy-{np.__version__}.dist-info").mkdir(parents=True)
    (record / "METADATA").write_text(
        f"Metadata-Version: 2.1\nName: numpy\nVersion: {np.__version__}"
    )
    (packages / "numpy.py").write_text("raise SystemExit('the wrong NumPy')")


def test_with_conda_it_makes_the_same_tables_and_figures(stock, version, finished, beyond, shared):
    """One run of all studies shows that the environments are complete. The paper uses all four."""
    if not shutil.which("conda"):
        pytest.skip("there is no conda on the path")
    among_other_pythons(stock, stock.folder.parent / "local")
    stock.command += ["--sdm", "conda", "--conda-prefix", shared / "conda"]
    stock.environment["PIP_COMPILE"] = "false"  # most modules are never imported
    targets, others = ["all"], [finished]
    if version == OLDEST:
        targets, others = ["all", *BEYOND], [finished, beyond]
    stock.run(*targets)
    for other in others:  # other files name their Python, which is conda's own
        tables = {path: digest for path, digest in other.digests().items() if ".csv" in path}
        assert tables.items() < stock.digests().items()
        assert set(other.digests()) <= set(stock.digests())
        for image in (other / "figures").rglob("*.png"):
            ours = stock / image.relative_to(other.folder)
            assert np.array_equal(imread(ours), imread(image)), image.name
    assert stock.planned(*targets) == {}
    changed = stock.planned("--rerun-triggers", "mtime", "--config", "model={reset_rate: 2}")
    assert changed["simulate_chain"] == 4
    before = (seed := stock / "results/simulations/n1/seed1.h5").stat().st_ino
    stock.run(target := "results/simulations/n1/seed1.h5", "--config", "model={reset_rate: 2}")
    assert "no simulation will run" in stock.run(target) and seed.stat().st_ino == before


@pytest.mark.parametrize("version", [OLDEST], scope="module")
def test_a_users_snakefile_runs_their_study_in_its_own_environment(stock, shared):
    """The Snakefile and the environment are made as docs/studies.md says."""
    if not shutil.which("conda"):
        pytest.skip("there is no conda on the path")
    write_study("gap", stock.folder)
    (snakefile,) = re.findall(
        r"^module .*?_\*$", (ROOT / "docs/studies.md").read_text(), re.M | re.S
    )
    (stock / "Snakefile").write_text(snakefile.replace("nested-resetting/", f"{ROOT}/") + "\n")
    own, plot = (
        yaml.safe_load((ROOT / f"envs/{name}.yaml").read_text()) for name in ("simulate", "plot")
    )
    own["dependencies"][-1]["pip"] += [*plot["dependencies"][-1]["pip"], "mpmath"]
    (stock / "studies/gap/environment.yaml").write_text(yaml.safe_dump(own))
    stock.edit("studies/gap/simulations.py", "from typing", "import mpmath\nfrom typing")
    stock.command = [stock.command[0], "nested_gap", "--cores", "all", "--sdm", "conda"]
    stock.environment["PIP_COMPILE"] = "false"
    stock.run("--conda-prefix", shared / "conda")
    assert "1 of 1" in (stock / "results/gap/claims.md").read_text()
    assert {"results/gap/length-8/seed4.h5", "figures/gap.pdf"} < set(stock.digests())
