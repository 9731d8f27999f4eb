"""Data flows one way, and each part loads only what it uses."""

import re
import subprocess
import sys

import pytest
import yaml

from nested_resetting.orchestration.cost import Cost
from nested_resetting.settings.layers import load_study
from project import ROOT
from tools import lock

LIBRARY = ROOT / "workflow/nested_resetting"


def loaded_by(*modules):
    code = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=LIBRARY.parent, capture_output=True)
    assert not done.returncode, done.stderr
    return set(done.stdout.decode().split())


def imported_in(package):
    text = "".join(path.read_text() for path in (LIBRARY / package).rglob("*.py"))
    names = re.findall(r"nested_resetting(?:\.| import )(\w+)", text)
    return {*names, *re.findall(r"^\s*(?:from|import) (\w+)", text, re.MULTILINE)}


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("simulation", {"exact", "analysis", "claims", "scipy"}),
        ("measurement", {"exact", "analysis", "claims", "simulation"}),
        ("model", {"exact", "simulation", "measurement"}),
        ("exact", {"simulation", "measurement"}),
        ("figures", {"exact", "simulation", "analysis", "measurement", "scipy"}),
        ("analysis", {"simulation", "figures"}),
        ("claims", {"simulation", "figures"}),
    ],
)
def test_no_package_imports_what_it_must_be_independent_of(package, forbidden):
    found = imported_in(package)
    assert "numpy" in found and not found & {*forbidden, "snakemake"}


def test_importing_the_library_loads_neither_numba_nor_matplotlib():
    assert not loaded_by("nested_resetting", "nested_resetting.exact") & {"numba", "matplotlib"}


def test_the_warm_up_leaves_no_job_anything_to_compile():
    code = """if True:
        from nested_resetting.simulation import accumulators, kernel, lottery, warm_up
        warm_up.compile_everything()
        found = vars(accumulators) | vars(kernel) | vars(lottery)
        print(*(name for name in found if getattr(found[name], "signatures", None) == []))
    """
    done = subprocess.run([sys.executable, "-c", code], cwd=LIBRARY.parent, capture_output=True)
    assert not done.returncode, done.stderr
    assert set(done.stdout.split()) <= {b"_dot"}  # it is compiled into its callers


@pytest.mark.parametrize("name", lock.ENVIRONMENTS)
def test_each_environment_is_pinned_to_the_lock(name):
    assert (ROOT / f"envs/{name}.yaml").read_text() == lock.environment_file(name)


def test_the_locks_agree_and_name_no_address():
    assert lock.pins().items() < lock.pins("requirements-slurm.lock").items()
    assert not any("://" in path.read_text() for path in ROOT.glob("*.lock"))


def test_memory_and_runtime_grow_with_the_size_of_a_job_and_with_each_retry():
    study = load_study([], {"simulation": {"chain_lengths": [2, 10_000]}})
    small, large = map(Cost.of, study.chains.values())
    assert small.is_short and not large.is_short
    assert small.memory_mb(1, 1) < large.memory_mb(1, 1) < large.memory_mb(2, 1)
    assert small.runtime_minutes(1) < large.runtime_minutes(1) < large.runtime_minutes(2)


def test_github_runs_the_same_script_by_a_valid_workflow():
    path = ROOT / ".github/workflows/ci.yml"
    checker = [sys.executable, "-m", "check_jsonschema", "--builtin-schema"]
    subprocess.run([*checker, "vendor.github-workflows", path], check=True)
    subprocess.run([*checker, "vendor.citation-file-format", ROOT / "CITATION.cff"], check=True)
    (job,) = yaml.safe_load(path.read_text())["jobs"].values()
    assert any(".ci/run" in step.get("run", "") for step in job["steps"])
