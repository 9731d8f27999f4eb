"""An upgrade keeps the simulations of released code, and of no other."""

import json
import shutil

import h5py
import pytest

from nested_resetting.fingerprint import fingerprint
from nested_resetting.pipeline.jobs import same_code
from project import ROOT
from tools.same_numbers import unlisted

pytestmark = pytest.mark.slow

SEED, OWN_SEED = "results/simulations/n3/seed1.h5", "results/gap/seed1.h5"
LIBRARY = "workflow/nested_resetting"
KERNEL = "simulation/brownian/forward_kernel.py"


def test_todays_modules_are_listed_as_giving_the_released_numbers():
    """If this fails, run `./run python -m tools.same_numbers`."""
    assert same_code.released() and unlisted() == []


def is_kept(project, path):
    """Whether the file's job keeps it. The file alone must tell, so the stamps are removed."""
    shutil.rmtree(project / "results/.tasks", ignore_errors=True)
    before = project.digests()[path]
    project.run(path)
    return project.digests()[path] == before


def append(project, file, line="changed = 1"):
    with (project / file).open("a") as source:
        source.write(f"{line}\n")


@pytest.mark.parametrize(
    ("digest", "kept"), [("849882df7765bf91", True), ("5fcf0b7213e6aa6c", True), ("0" * 16, False)]
)
def test_a_file_of_a_release_is_kept_until_the_simulator_is_edited(copy, digest, kept):
    with h5py.File(copy.with_own_code() / SEED, "r+") as file:
        file.attrs["versions"] = json.dumps({"code": digest})
    assert is_kept(copy, SEED) == kept and copy.planned(SEED) == {}
    append(copy, f"{LIBRARY}/{KERNEL}")
    assert copy.planned(SEED) and not is_kept(copy, SEED)


def test_a_later_release_that_changes_and_moves_modules_keeps_todays_files(copy):
    library = copy.with_own_code() / LIBRARY
    (library / "simulation/brownian/accumulators.py").rename(
        library / "simulation/brownian/adding.py"
    )
    for file in ("running_sums", "steady_state"):
        copy.edit(f"{LIBRARY}/simulation/brownian/{file}.py", "accumulators", "adding")
    with (library / "pipeline/jobs/same_numbers.txt").open("a") as listed:
        for file in ("adding", "running_sums", "steady_state"):
            digest = fingerprint(library / f"simulation/brownian/{file}.py")
            listed.write(f"{digest} nested_resetting.simulation.brownian.{file} 9.0.0\n")
    assert is_kept(copy, SEED) and copy.planned(SEED) == {}
    append(copy, f"{LIBRARY}/simulation/brownian/adding.py")  # the file has no record of this one
    assert copy.planned(SEED) and not is_kept(copy, SEED)


@pytest.mark.parametrize(
    "edited", ["studies/gap/helper.py", "rates.csv", f"{LIBRARY}/exact/one_particle.py"]
)
def test_a_users_study_of_release_0_4_is_kept_until_what_it_used_is_edited(project, edited):
    """Commit 738b63a has simulated that folder. Its study uses `exact` and the reader too."""
    project.with_own_code()
    shutil.copytree(ROOT / "tests/data/study_of_0.4", project.folder, dirs_exist_ok=True)
    (project / "results/gap").mkdir(parents=True)
    (project / "seed1.h5").rename(project / OWN_SEED)
    assert is_kept(project, OWN_SEED) and project.planned(OWN_SEED) == {}
    append(project, edited, "c,b,2" if edited.endswith(".csv") else "changed = 1")
    assert project.planned(OWN_SEED) and not is_kept(project, OWN_SEED)


def test_a_module_that_a_study_did_not_import_before_counts_as_other_code(project):
    shutil.copytree(ROOT / "tests/data/study_of_0.4", project.folder, dirs_exist_ok=True)
    project.run(OWN_SEED)
    assert is_kept(project, OWN_SEED)
    append(project, "studies/gap/__init__.py")
    assert not is_kept(project, OWN_SEED)
