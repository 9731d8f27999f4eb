"""--keep-simulations, on the files that earlier releases have written and on today's."""

import shutil

import pytest

from nested_resetting.simulation import load
from project import ROOT, calls_in

pytestmark = pytest.mark.slow

TABLE, CODE, KEEP = "results/own/means.csv", "studies/own/simulations.py", "--keep-simulations"


@pytest.fixture
def old(project):
    """Commit dae5333 has simulated this study. Its points had other folders then."""
    shutil.copytree(ROOT / "tests/data/study_of_0.5", project.folder, dirs_exist_ok=True)
    return project


def append(project, file, line="changed = 1"):
    with (project / file).open("a") as source:
        source.write(f"{line}\n")


def test_the_files_of_release_0_5_are_kept_after_one_trial_and_are_then_followed(old):
    before = old.as_an_ordinary_user().digests()
    assert f"add {KEEP}" in old.dry_run(TABLE)
    assert "3 other ones can be kept" in old.run(TABLE, KEEP) and len(calls_in(old)) == 1
    assert before.items() <= old.digests().items() and old.planned(TABLE) == {}
    records = [path.read_text() for path in old.folder.glob("results/.store/*/*.json")]
    assert sum('"kept": true' in record for record in records) == 3
    for file in ("shared.py", "more.txt", "offset.txt"):
        text = (old / file).read_text()
        append(old, file, "1")
        assert old.planned(TABLE)["simulate"] == 4
        (old / file).write_text(text)


@pytest.mark.parametrize(
    ("file", "was", "now"),
    [
        ("more.txt", "10", "10.0"),  # the numbers stay, but it is other data
        ("offset.txt", "1", "1.0"),
        ("shared.py", "100", "101"),
        ("studies/own/settings.yaml", "[3]", "[4]"),
    ],
)
def test_other_data_arguments_or_numbers_are_never_kept(old, file, was, now):
    old.edit(file, was, now)
    old.run(TABLE, KEEP)
    assert calls_in(old) == [1, 1, 2, 2]


def test_without_the_option_an_old_file_is_saved_and_can_still_be_kept_later(old):
    (old / "results/own/scale-1_length-3").rename(old / "results/own/length-3_scale-1")
    before = set(old.digests().values())
    said = old.run(seed := "results/own/length-3_scale-1/seed1.h5")
    assert f"No record knows {seed}" in said and KEEP in said and calls_in(old) == [1]
    assert before <= {*old.digests().values(), *old.stored().values()}
    old.run(TABLE, KEEP)
    assert len(calls_in(old)) == 1


def test_a_trial_speaks_only_for_files_of_the_same_earlier_code(old):
    shutil.rmtree(old / "results")
    old.edit("shared.py", "100", "0")
    old.run(TABLE)
    old.edit("shared.py", "0", "100")
    old.run(TABLE, "--config", "studies={own: {scan: {scale: [1]}}}")
    append(old, CODE, "def unused(): pass")
    calls_in(old)
    old.as_an_ordinary_user().run(TABLE, KEEP)
    assert calls_in(old) == [1, 2, 2]
    assert (old / TABLE).read_text() == (ROOT / "tests/data/study_of_0.5" / TABLE).read_text()


def test_a_shared_job_keeps_its_files_too(old):
    more = ("--config", "studies={own: {scan: {scale: 1..5}}}")
    old.run(TABLE, *more)
    append(old, CODE, "def unused(): pass")
    calls_in(old)
    old.run(TABLE, KEEP, *more)
    assert len(calls_in(old)) == 1 and old.planned(TABLE, *more) == {}


def test_a_file_of_release_0_4_whose_data_cannot_be_checked_is_saved_but_not_kept(project):
    """Commit 738b63a has simulated that folder."""
    shutil.copytree(ROOT / "tests/data/study_of_0.4", project.folder, dirs_exist_ok=True)
    (project / "results/gap").mkdir(parents=True)
    shutil.copy(project / "seed1.h5", project / "results/gap")
    assert "made again" not in project.run("results/gap/seed1.h5", KEEP)
    (saved,) = project.folder.glob("results/.store/found/gap/seed1-*.h5")
    assert saved.read_bytes() == (project / "seed1.h5").read_bytes() and load(saved).seeds == (1,)


def test_the_papers_files_of_release_0_5_are_kept_although_their_calls_had_a_generator(project):
    """Commit dae5333 has simulated these two seeds."""
    shutil.copytree(ROOT / "tests/data/paper_of_0.5", project.folder, dirs_exist_ok=True)
    before = project.digests()
    assert "1 other one can be kept" in project.run("results/pooled/n2.h5", KEEP)
    assert len(before.items() & project.digests().items()) == 1


def test_the_papers_simulations_survive_a_change_of_the_library(copy, finished):
    append(copy.with_own_code(), "workflow/nested_resetting/simulation/compiled/forward_kernel.py")
    copy.environment["NESTED_RESETTING_KEEP_SIMULATIONS"] = "1"  # as with plain Snakemake
    assert "4 other ones can be kept" in copy.run("results/tables/variance.csv")
    same = finished.digests().items() & copy.digests().items()
    assert sum("seed" in path for path, _ in same) >= 3
    assert "results/tables/variance.csv" in dict(same)
