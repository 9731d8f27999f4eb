"""No finished simulation is lost, and no result is stale."""

import os
import random
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest

from nested_resetting.calls import Call
from nested_resetting.pipeline.launcher.new_study import write_study
from nested_resetting.storage.tables import read_table
from project import LAUNCHER, ROOT, SNAKEMAKE, Project, calls_in, pages, wait_until

TABLE, SEED = "results/own/means.csv", "results/own/rate-1/seed1.h5"
SETTINGS, CODE = "studies/own/settings.yaml", "studies/own/simulations.py"
FILES = {
    "config.yaml": "simulation: {seeds: [1, 2]}\n",
    "shift.txt": "0",
    SETTINGS: "rate: 1.0\ndraws: 5\nscan: {rate: [1, 2, 3, 4, 5]}\n",
    CODE: """\
import numpy as np
POWER = 1
def simulate(rate, draws, seed):
    with open(".calls", "a") as calls:
        print(rate, file=calls)
    x = np.random.default_rng(seed).exponential(1 / rate, draws)
    return {"x": x**POWER + np.loadtxt("shift.txt")}
""",
    "studies/own/tables.py": """\
from nested_resetting.study import stacked, table
TABLES = ["means"]
def tabulate(points):
    return {"means": stacked(table(rate=s["rate"], mean=p["x"].mean()) for s, p in points)}
""",
}
MODULE = f"""\
module nested:
    snakefile: "{ROOT}/Snakefile"
    config: {{"simulation": {{"seeds": [1, 2]}}}}
    prefix: "in"
use rule * from nested as nested_*
"""


@pytest.fixture
def own(project):
    """Its ten simulations share a job."""
    return project.write(FILES).with_plain_snakemake()


@pytest.fixture
def few(own):
    """Each of its two simulations is a job."""
    own.edit(SETTINGS, "1, 2, 3, 4, 5", "1")
    return own


def without_links(project, tmp_path):
    source = "#include <errno.h>\nint link() { errno = EPERM; return -1; }\n"
    source += "int linkat() { errno = EPERM; return -1; }"
    library = tmp_path / "no_links.so"
    compiler = ["cc", "-shared", "-fPIC", "-xc", "-o", library, "-"]
    subprocess.run(compiler, input=source, text=True, check=True)
    project.environment["LD_PRELOAD"], project.command = str(library), LAUNCHER


@pytest.mark.parametrize(
    "way",
    [
        "shared",
        *(pytest.param(way, marks=pytest.mark.slow) for way in ("alone", "module", "not as root")),
        pytest.param("without links", marks=pytest.mark.installation),
    ],
)
def test_going_back_simulates_nothing_even_after_a_move(own, way, tmp_path):
    prefix = "in/" * (way == "module")
    if way == "module":
        own.write({"Snakefile": MODULE}).with_plain_snakemake(snakefile="Snakefile")
    elif way == "without links":
        without_links(own, tmp_path)
    elif way != "shared":
        own.edit(SETTINGS, "1, 2, 3, 4, 5", "1")
    if way == "not as root":
        own.as_an_ordinary_user()
    own.run(prefix + TABLE)
    first = [(own / prefix / path).read_bytes() for path in (TABLE, SEED)]
    changes = [(SETTINGS, "draws: 5", "draws: 6"), (CODE, "= 1", "= 2"), ("shift.txt", "0", "1")]
    for change in (changes := changes[: 1 if way == "shared" else None]):
        own.edit(*change)
        assert "and 0 are kept" in own.run(prefix + TABLE) and calls_in(own)
    own.folder = own.folder.rename(tmp_path / "moved")
    for file, was, now in changes:
        own.edit(file, now, was)
    assert "own: no simulation will run" in own.run(prefix + TABLE) and not calls_in(own)
    assert [(own / prefix / path).read_bytes() for path in (TABLE, SEED)] == first
    assert (own / prefix / SEED).stat().st_nlink == (1 if way == "without links" else 2)
    assert not [p for p in (own / prefix).glob("results/.store/*/*.h5") if p.stat().st_mode & 0o222]


def test_a_new_point_is_announced_and_copies_no_file(own):
    assert "own: 10 simulations will run, and 0 are kept" in own.run(TABLE)
    files = {path: path.stat().st_ino for path in own.folder.glob("results/own/*/*.h5")}
    own.write({SETTINGS: "draws: 5\nrate: 1.0\nscan: {rate: [5, 4, 3, 2.5, 2, 1]}\n"})
    line = "own: 2 simulations will run, and 10 are kept. The reason is that their settings"
    assert line in own.dry_run(TABLE).partition("Job stats")[0] and line in own.run(TABLE)
    assert {path: path.stat().st_ino for path in files} == files
    assert not list(own.folder.glob(".snakemake/backups/**/*.h5"))
    own.edit("shift.txt", "0", "1")
    assert "The reason is that shift.txt has changed.\n" in own.dry_run(TABLE)


@pytest.mark.slow
@pytest.mark.parametrize("study", ["own", "few"])
def test_a_file_that_is_cut_through_its_link_is_saved_and_made_again(study, request):
    project = request.getfixturevalue(study)
    project.run(TABLE)
    before = project.digests()
    (project / SEED).chmod(0o644)
    os.truncate(project / SEED, 100)
    assert f"No record knows {SEED}" in project.run(TABLE)
    assert project.digests() == before and project.planned(TABLE) == {}
    assert [p.stat().st_size for p in project.folder.glob("results/.store/found/*/*/*")] == [100]


@pytest.mark.slow
def test_a_foreign_file_is_saved_and_one_of_ours_that_is_copied_in_is_taken_over(few, tmp_path):
    other = few.copied_to(tmp_path / "other").with_plain_snakemake()
    other.run(SEED)
    few.write({"results/own/rate-1/seed2.h5": "mine", TABLE: "mine too"})
    shutil.copy(other / SEED, few / SEED)
    assert few.run(TABLE).count("No record knows") == 3 and calls_in(few) == [1]
    saved = {path.read_bytes() for path in few.folder.glob("results/.store/found/**/*.*")}
    assert {b"mine", b"mine too"} < saved


@pytest.mark.slow
@pytest.mark.parametrize("reader", ["np.loadtxt('shift.txt')", "h5py.File('a.h5').attrs['x']"])
def test_data_that_changes_and_changes_back_within_a_shared_job_is_refused(own, reader):
    write = "import h5py, sys; x = int(sys.argv[1]); open('shift.txt', 'w').write(str(x))\n"
    write += "h5py.File('a.h5', 'w').attrs['x'] = x"
    waiting = "\n    while rate == 2 and not os.path.exists(chr(46) + chr(95)): time.sleep(0.01)"
    own.edit(CODE, "import numpy", "import h5py, os, time, numpy")
    own.edit(CODE, "\n    x =", f"{waiting}\n    x =")
    own.edit(CODE, 'np.loadtxt("shift.txt")', reader)

    def set_data(value):
        subprocess.run([SNAKEMAKE[0], "-c", write, str(value)], cwd=own.folder, check=True)

    set_data(0)
    process = own.start(TABLE, "--cores", "1")
    wait_until(lambda: (own / ".calls").exists() and "2" in (own / ".calls").read_text(), process)
    set_data(100), set_data(0), (own / "._").touch()
    assert "was changed while the job used it" in process.communicate()[0] and process.returncode
    assert list(own.folder.glob("results/.store/found/own/rate-2/seed1-*.h5"))
    own.run(TABLE)
    assert read_table(own / TABLE)["mean"].max() < 5


@pytest.mark.slow
def test_a_table_that_is_edited_while_the_simulations_run_is_saved_too(few):
    few.run(TABLE)
    few.edit(CODE, "POWER = 1", f"POWER = 1; open('{TABLE}', 'w').write('edited')")
    assert few.run(TABLE).count(f"No record knows {TABLE}") == 1
    assert [path.read_text() for path in few.folder.glob("results/.store/found/*/*")] == ["edited"]


@pytest.mark.slow
@pytest.mark.parametrize("prefix", ["", "in/"])
def test_a_run_does_not_succeed_while_a_study_has_read_an_old_table_of_another(few, prefix):
    shutil.copytree(few / "studies/own", few / "studies/b")
    reading = f"len(open('{prefix}{TABLE}').readlines())"
    few.edit("studies/b/tables.py", 'p["x"].mean()', reading)
    if prefix:
        few.write({"Snakefile": MODULE}).with_plain_snakemake(snakefile="Snakefile")
        few.command = ["env", *few.command]  # a fork would not run our handler at its exit
    both = [prefix + TABLE, second := f"{prefix}results/b/means.csv"]
    few.run(both[0]), few.run(*both)
    few.edit(SETTINGS, "[1]", "[1, 2]")
    said = few.run(*both, succeeds=False)
    assert f"results/b/means.csv is not up to date, because {prefix}{TABLE} has changed" in said
    few.run(*both)
    assert read_table(few / second)["mean"].tolist() == [3]


@pytest.mark.slow
def test_a_caption_that_is_written_later_appears_and_a_failure_removes_the_marker(project):
    write_study("gap", project.folder)
    project.configured("simulation: {seeds: 1}\nstudies: {gap: {draws: 100}}\nfigures: {dpi: 60}")
    (project.with_plain_snakemake() / "studies/gap/captions/gap.rst").unlink()
    project.run("gap")
    project.write({"studies/gap/captions/gap.rst": "Written afterwards."}).run("gap")
    assert "Written afterwards" in (project / "results/gap/quotes.tex").read_text()
    assert "Written afterwards" in " ".join(pages(project / "results/gap/summary.pdf"))
    assert (project / "results/gap/claims.ok").exists()
    project.edit("studies/gap/figures/gap.py", "    return", "    1 / 0\n    return")
    project.run("figures/gap.pdf", succeeds=False)
    assert not (project / "results/gap/claims.ok").exists()


@pytest.mark.slow
def test_workers_that_are_spawned_record_no_place_of_the_clone(own, tmp_path):
    spawning = "import multiprocessing\nmultiprocessing.set_start_method('spawn', True)\n"
    own.with_own_code().edit("workflow/scripts/job.py", "import sys\n", f"import sys\n{spawning}")
    own.run(TABLE, "--cores", "2")
    own.folder = own.folder.rename(tmp_path / "moved")
    assert own.planned(TABLE) == {}


@pytest.mark.slow
def test_prune_asks_and_deletes_only_what_no_path_shows(few):
    few.run(TABLE, "--config", "studies={own: {draws: 7}}")
    few.write({TABLE: "edited"}).run(TABLE)
    launcher, before = Project(few.folder), few.stored()
    said = launcher.run("--prune", stdin=subprocess.DEVNULL)
    assert said.count("draws=7") == 3 and "4 files of" in said and few.stored() == before
    assert "Nothing is deleted" in launcher.run("--prune", "--yes", "-n")
    launcher.run("--prune", "--yes")
    shown = {was for path, was in few.digests().items() if path.endswith(".h5")}
    assert {was for path, was in few.stored().items() if not path.endswith(".json")} == shown
    assert few.planned(TABLE) == {} and "holds nothing" in launcher.run("--prune")


@pytest.mark.slow
def test_prune_spares_the_pooled_files_that_a_failed_job_no_longer_shows(own):
    own.run(TABLE)
    for path in own.folder.glob("results/own/*/seed*.h5"):
        path.unlink()
    assert "Deleted 10 files" in Project(own.folder).run("--prune", "--yes") and calls_in(own)
    own.run(TABLE, "--config", "studies={own: {scan: {rate: 0..5}}}", succeeds=False)
    assert "holds nothing" in Project(own.folder).run("--prune", "--yes") and calls_in(own)
    assert "no simulation will run" in own.run(TABLE) and not calls_in(own)


def as_a_fresh_run_gives(rates, draws, seeds, power, shift):
    def draw(rate, seed):
        call = Call("", {"rate": float(rate), "draws": draws}, by_point=True)
        x = np.random.default_rng(call.seed_for(seed)).exponential(1 / rate, draws)
        return x**power + shift

    return [np.concatenate([draw(rate, seed) for seed in seeds]).mean() for rate in rates]


CHOICES = {
    "rates": [[1, 2, 3, 4, 5], [3, 1], [5, 4, 3, 2, 1, 6]],
    "draws": [5, 6],
    "seeds": [[1, 2], [1, 2, 3]],
    "power": [1, 2],
    "shift": [0, 10],
}


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_any_sequence_of_edits_reversals_kills_and_deletions(own, seed, tmp_path):
    rng, states, stored = random.Random(seed), [{k: v[0] for k, v in CHOICES.items()}], {}
    for _ in range(10):
        key, is_reversal = rng.choice(list(CHOICES)), rng.random() < 0.4
        state = rng.choice(states) if is_reversal else states[-1] | {key: rng.choice(CHOICES[key])}
        own.configured("simulation: {{seeds: {seeds}}}".format(**state))
        own.write({SETTINGS: "rate: 1.0\ndraws: {draws}\nscan: {{rate: {rates}}}".format(**state)})
        own.write({"shift.txt": str(state["shift"])})
        own.write({CODE: FILES[CODE].replace("POWER = 1", f"POWER = {state['power']}")})
        if rng.random() < 0.4:
            process = Project(own.folder).start(TABLE)
            time.sleep(rng.uniform(1.5, 4))
            os.killpg(process.pid, signal.SIGKILL), process.communicate()
            shutil.rmtree(own / ".snakemake/locks", ignore_errors=True)
        visible = sorted(own.folder.glob("results/own/**/*.*"))
        for path in rng.sample(visible, rng.choice([0, 1, 3, 99]) % (len(visible) + 1)):
            path.unlink()
        shutil.rmtree(own / rng.choice([".snakemake", "results/.tasks", "a", "b"]), True)
        own.run(TABLE, "--rerun-incomplete")
        assert read_table(own / TABLE)["mean"].tolist() == as_a_fresh_run_gives(**state)
        calls = calls_in(own)
        assert not (calls and state in states[1:])
        assert stored.items() <= (stored := own.stored()).items()
        states.append(state)
    fresh = own.copied_to(tmp_path / "fresh").with_plain_snakemake()
    shutil.rmtree(fresh / "results")
    fresh.run(TABLE)
    assert (fresh / TABLE).read_bytes() == (own / TABLE).read_bytes()
