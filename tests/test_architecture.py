"""Data flows one way, and each part loads only what it uses."""

import ast
import re
import subprocess
import sys

import networkx
import pytest
import yaml

import nested_resetting
from nested_resetting import simulation
from nested_resetting import study as for_studies
from nested_resetting.pipeline.planning.cost import Cost
from nested_resetting.studies.network import reading
from project import ROOT
from tools import lock

LIBRARY = ROOT / "workflow/nested_resetting"


def loaded_by(*modules):
    code = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=LIBRARY.parent, capture_output=True)
    assert not done.returncode, done.stderr
    return set(done.stdout.decode().split())


def names_imported_by(path):
    names = []
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        if isinstance(node, ast.ImportFrom):
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return names


def imported_in(package):
    """Other packages by their names, and ours as "exact", "pipeline.jobs" or "studies.paper"."""
    names = [name for path in (LIBRARY / package).rglob("*.py") for name in names_imported_by(path)]
    pattern = r"(?:nested_resetting\.)?(((studies|pipeline)\.)?\w+)"
    return {re.match(pattern, name)[1] for name in names}


MAY_IMPORT = {
    "linalg": set(),
    "model": {"linalg", "reading"},  # to hand over
    "reading": {"model"},
    "exact": {"model", "linalg"},
    "measurement": {"model", "linalg"},
    "storage": {"model", "measurement"},
    "simulation": {"model", "measurement", "storage", "pipeline.records"},  # for `reproduce`
    "judging": {"model", "exact", "measurement", "storage"},
    "drawing": {"storage"},
    "summarising": {"judging", "measurement"},
    "pipeline.records": {"storage"},
    "pipeline.configuration": {"measurement", "pipeline.records"},
    "pipeline.planning": {
        *("pipeline.configuration", "pipeline.records", "measurement", "storage", "summarising")
    },
    "pipeline.bundling": {
        "pipeline.configuration",
        "pipeline.records",
        "pipeline.jobs",
        "storage",
    },
    "pipeline.jobs": {
        *("pipeline.configuration", "pipeline.records", "model", "measurement", "simulation"),
        *("storage", "judging", "drawing", "summarising"),
    },
    "pipeline.launcher": {
        *("pipeline.configuration", "pipeline.planning", "pipeline.jobs"),
        *("pipeline.bundling", "pipeline.records", "storage", "judging"),
    },
}
STUDIES = sorted(path.parent.name for path in LIBRARY.glob("studies/*/__init__.py"))


def test_every_package_has_its_place_and_its_tests():
    tops = {path.parent.name for path in LIBRARY.glob("*/__init__.py")}
    parts = {f"pipeline.{path.parent.name}" for path in LIBRARY.glob("pipeline/*/__init__.py")}
    assert tops | parts == {*MAY_IMPORT, "studies", "pipeline"}
    assert tops == {path.parent.name for path in ROOT.glob("tests/*/test_*.py")}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_those_below_it_and_never_a_study_or_snakemake(package):
    found = imported_in(package.replace(".", "/"))
    assert "errors" in found or "storage" in found
    assert found & set(MAY_IMPORT) <= {package, *MAY_IMPORT[package]}
    assert not {name for name in found if name.startswith("studies") or name == "snakemake"}


def test_the_library_knows_the_pipeline_only_where_reproduce_hands_a_file_over():
    paths = [path for path in LIBRARY.rglob("*.py") if "pipeline" not in path.parts]
    importing = [p.name for p in paths if any(".pipeline" in name for name in names_imported_by(p))]
    assert sorted(importing) == ["__main__.py", "reproduction.py"]


def test_no_modules_import_each_other_but_for_the_hand_over_to_the_reader():
    files = {
        ".".join(path.relative_to(LIBRARY.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in LIBRARY.rglob("*.py")
    }
    graph = networkx.DiGraph(
        (module, name if name in files else name.rpartition(".")[0])
        for module, path in files.items()
        for name in names_imported_by(path)
    )
    graph.remove_edge("nested_resetting.model.network", "nested_resetting.reading.networks")
    assert len(graph) > len(files) / 2 and next(networkx.simple_cycles(graph), None) is None


@pytest.mark.parametrize(("engine", "other"), [("compiled", "general"), ("general", "compiled")])
def test_neither_engine_nor_their_shared_part_imports_the_other(engine, other):
    paths = [
        path for part in (engine, "shared") for path in LIBRARY.glob(f"simulation/{part}/*.py")
    ]
    names = [name for path in paths for name in names_imported_by(path)]
    assert names and not [name for name in names if f"simulation.{other}" in name]


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_has_the_usual_parts_and_imports_no_other(study):
    parts = {path.stem for path in (LIBRARY / "studies" / study).iterdir()}
    assert parts >= {"tables", "claims", "figures", "captions"}
    assert (ROOT / f"workflow/rules/{study}.smk").exists() != ("rules" in parts)
    found = imported_in(f"studies/{study}")
    assert {name for name in found if name.startswith("studies")} <= {f"studies.{study}"}
    assert not {name for name in found if name.startswith(("pipeline", "snakemake"))}
    physics = {"exact", "simulation", "measurement", "judging", "scipy"}
    assert not imported_in(f"studies/{study}/figures") & physics


def test_the_variations_import_only_what_a_users_study_may():
    public = {name for each in (nested_resetting, simulation, for_studies) for name in each.__all__}
    modules = {f"nested_resetting{end}" for end in ("", ".simulation", ".study")}
    used = set()
    paths = set((LIBRARY / "studies/variations").rglob("*.py"))
    checking = {LIBRARY / f"studies/variations/{name}.py" for name in ("configuration", "checks")}
    for path in paths - checking:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                assert not any(each.name.startswith("nested") for each in node.names), path
            if isinstance(node, ast.ImportFrom) and re.match(
                r"nested(?!.*variations)", node.module
            ):
                assert node.module in modules, path
                used |= {each.name for each in node.names}
            if isinstance(node, ast.Attribute):
                assert not re.match("_(?!_)", node.attr), path
    assert {"sample", "student_test"} < used <= public


@pytest.mark.parametrize(
    "module",
    [
        "judging.independent.ages",
        "judging.independent.binomials",
        "studies.outlook.backward_equation",
        "studies.network.transforms",
    ],
)
def test_an_independent_check_loads_none_of_the_exact_methods(module):
    loaded = loaded_by(f"nested_resetting.{module}")
    assert not loaded & {"nested_resetting.exact", "nested_resetting.linalg.pairs"}


def test_planning_and_the_launcher_do_without_numpy():
    patterns = [f"pipeline/{part}/*.py" for part in ("configuration", "planning", "launcher")]
    patterns += ["pipeline/records/*.py", "pipeline/jobs/command.py", "pipeline/jobs/steps/pool.py"]
    patterns += ["studies/*/configuration.py", "studies/*/calls.py"]
    paths = [path.with_suffix("") for pattern in patterns for path in LIBRARY.glob(pattern)]
    modules = [".".join(path.relative_to(LIBRARY.parent).parts) for path in paths]
    assert len(modules) > 30 and not loaded_by(*modules) & {"numpy", "snakemake"}


def test_importing_the_library_loads_no_heavy_package():
    assert not loaded_by("nested_resetting", "nested_resetting.model", "nested_resetting.exact") & {
        "numba",
        "matplotlib",
        "networkx",
    }


def test_the_rules_hide_none_of_snakemakes_own_names():
    """A Snakefile shares its namespace with the module that runs it."""
    import snakemake.api
    import snakemake.workflow

    text = "".join(
        path.read_text() for path in [ROOT / "Snakefile", *ROOT.glob("workflow/rules/**/*.smk")]
    )
    ours = re.findall(r"^(?:def|for) (\w+)", text, re.M)
    ours += re.findall(r"\w+", " ".join(re.findall(r"^([\w, ]+) = ", text, re.M)))
    ours += re.findall(r"\w+", " ".join(re.findall(r"^from nested\S+ import (.*)", text, re.M)))
    assert "tables" in ours and not set(ours) & set(vars(snakemake.workflow))


@pytest.mark.parametrize("name", lock.ENVIRONMENTS)
def test_each_environment_is_pinned_to_the_lock(name):
    assert (ROOT / f"envs/{name}.yaml").read_text() == lock.environment_file(name)


def test_the_environment_for_analysis_has_what_the_claims_of_the_variations_import():
    loaded = loaded_by("nested_resetting.studies.variations.claims")
    assert "numba" in loaded
    assert loaded & set().union(*lock.ENVIRONMENTS.values()) <= set(lock.ENVIRONMENTS["analyse"])


def test_the_locks_agree_and_name_no_address():
    assert lock.pins() < lock.pins("requirements-slurm.lock")
    assert not any("://" in path.read_text() for path in ROOT.glob("*.lock"))


def test_memory_and_runtime_grow_with_the_size_of_a_job_and_with_each_retry():
    small, large = (Cost.of_chain(length, 8e6, None) for length in (2, 10_000))
    assert small.is_short and not large.is_short
    assert small.memory_mb(1) < large.memory_mb(1) < large.memory_mb(2)
    assert small.runtime_minutes(1) < large.runtime_minutes(1) < large.runtime_minutes(2)


def test_a_large_sparse_network_asks_for_the_memory_of_the_largest_factorisation():
    """Such a solve has been seen to take 1,800 MB, beside the 520 MB of a job with no data."""
    network = nested_resetting.Network.chain([1.0] * 20_000)
    assert Cost(**reading._cost_of_exact_results(network)).memory_mb(1) > 1800 + 520


def test_github_runs_the_same_script_by_a_valid_workflow():
    path = ROOT / ".github/workflows/ci.yml"
    checker = [sys.executable, "-m", "check_jsonschema", "--builtin-schema"]
    subprocess.run([*checker, "vendor.github-workflows", path], check=True)
    subprocess.run([*checker, "vendor.citation-file-format", ROOT / "CITATION.cff"], check=True)
    (job,) = yaml.safe_load(path.read_text())["jobs"].values()
    assert any(".ci/run" in step.get("run", "") for step in job["steps"])
