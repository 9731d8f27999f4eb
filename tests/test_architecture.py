"""Data flows one way, and each part loads only what it uses."""

import re
import subprocess
import sys

import pytest
import snakemake
import yaml
from snakemake import jobs

from nested_resetting.orchestration import workarounds
from nested_resetting.orchestration.cost import Cost
from nested_resetting.settings.layers import load_plans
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
        ("model", {"exact", "simulation", "measurement", "storage"}),
        ("reading", {"exact", "simulation", "storage"}),
        ("storage", {"exact", "simulation", "reading"}),
        ("exact", {"simulation", "measurement"}),
        ("figures", {"exact", "simulation", "analysis", "measurement", "scipy"}),
        ("analysis", {"simulation", "figures"}),
        ("claims", {"simulation", "figures"}),
    ],
)
def test_no_package_imports_what_it_must_be_independent_of(package, forbidden):
    found = imported_in(package)
    assert "numpy" in found and not found & {*forbidden, "snakemake"}


def test_importing_the_library_loads_no_heavy_package():
    assert not loaded_by("nested_resetting", "nested_resetting.exact") & {
        "numba",
        "matplotlib",
        "networkx",
    }


def test_the_workflow_layer_keeps_its_tricks_in_one_place():
    common = (ROOT / "workflow/rules/common.smk").read_text()
    assert common.count("\n") < 80
    rules = "".join(path.read_text() for path in (ROOT / "workflow/rules").iterdir())
    assert set(re.findall(r"\bworkflow\.(\w+)", rules)) == {"current_basedir"}


def test_an_upgrade_that_moves_what_a_workaround_needs_is_explained(monkeypatch):
    monkeypatch.delattr(jobs.Job, "outputs_older_than_script_or_notebook")
    with pytest.raises(ValueError, match=r"has no Job.outputs_older.*snakemake==9"):
        workarounds.check(None)


def test_the_allowed_snakemake_is_the_tested_one():
    major, minor = map(int, workarounds.TESTED.split("."))
    assert f">={major}.{minor},<{major}.{minor + 1}" in (ROOT / "pyproject.toml").read_text()
    assert snakemake.__version__.startswith(f"{workarounds.TESTED}.")


@pytest.mark.parametrize("name", lock.ENVIRONMENTS)
def test_each_environment_is_pinned_to_the_lock(name):
    assert (ROOT / f"envs/{name}.yaml").read_text() == lock.environment_file(name)


def test_the_locks_agree_and_name_no_address():
    assert lock.pins() < lock.pins("requirements-slurm.lock")
    assert not any("://" in path.read_text() for path in ROOT.glob("*.lock"))


def test_memory_and_runtime_grow_with_the_size_of_a_job_and_with_each_retry():
    study = load_plans([], {"simulation": {"chain_lengths": [2, 10_000]}})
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
