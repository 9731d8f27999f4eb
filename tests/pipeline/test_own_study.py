"""A researcher's study with rules of its own, which simulate by seed, outside the clone.

The tests that run jobs use a wheel of this package, as that researcher would.
"""

import json
import re
import shutil
import sys
import sysconfig

import numpy as np
import pytest

from nested_resetting.pipeline.launcher.new_study import write_rules, write_study
from nested_resetting.simulation import load, reproduce
from nested_resetting.storage.tables import read_table
from project import ROOT, SMALL, Project, jobs_in, pages, uv, wheel

SCAN = SMALL + "studies: {gap: {draws: 1e4, scan: {length: [2, 4]}}}\n"
POOLED, SIMULATIONS = "results/gap/length-2/pooled.h5", "studies/gap/simulations.py"
ONE_SEED = "results/gap/length-2/seed1.h5"
BY_SEED = """\
for folder, point in points_of("gap").items():
    by_seed(folder, "gap.simulations.squared_gaps",
        chain=chain_of(point["length"]), draws=point["draws"])
"""
SQUARED_GAPS = """\
"What one seed simulates."

import numpy as np
from nested_resetting.simulation import sample

def squared_gaps(chain, draws, seed):
    return {"squares": np.diff(sample(chain, draws, seed, cores=1), axis=1) ** 2}
"""


def with_wheel(test):
    return pytest.mark.installation(pytest.mark.xdist_group("wheel")(test))


def with_scaffold(project):
    write_study("gap", project.folder)
    write_rules("gap", project.folder)
    rules = "studies/gap/rules.smk"
    project.edit(rules, "# Simulate each seed at", f"{BY_SEED}\n\n# Turn the seeds at")
    project.edit(rules, 'by_point("gap.simulations.simulate")', 'points_of("gap")')
    project.write({SIMULATIONS: SQUARED_GAPS})
    project.edit("studies/gap/tables.py", "chain = Chain(**", 'chain = pooled.arguments["chain"] #')
    return project.configured(SCAN)


@pytest.fixture
def new(project):
    return with_scaffold(project)


@pytest.mark.slow
def test_a_scan_may_have_further_simulations_and_a_caption_is_not_run_by_the_report(new):
    further = 'by_seed({}, "gap.simulations.squared_gaps", chain=chain_of(3), draws=10)'
    within = further.format('folder + "/small"')
    new.edit("studies/gap/rules.smk", "    by_seed(", f"    {within}\n    by_seed(")
    new.edit("studies/gap/rules.smk", "# Turn the", further.format('"gap/extra"') + "\n# Turn the")
    new.edit(
        "studies/gap/rules.smk",
        '{"points": points_of("gap")}',
        '{"points": points_of("gap"), "extra": "results/gap/extra/pooled.h5"}',
    )
    new.edit("studies/gap/tables.py", "def tabulate(", "def tabulate(extra, ")
    (new / "studies/gap/captions/gap.rst").write_text("Braces {{ 6 * 7 }} and {% raw %} stay.")
    new.run("gap", "results/gap/length-2/small/pooled.h5")
    new.run("gap", "--report", "report.html")
    assert "Braces {{ 6 * 7 }} and {% raw %} stay." in (new / "report.html").read_text()


def test_each_combination_of_a_scan_and_each_seed_is_a_job(new):
    said = new.dry_run("gap", "--config", "studies={gap: {scan: {draws: [10, 20, 30]}}}")
    assert (jobs_in(said)["simulate"], jobs_in(said)["pool"]) == (2 * 3 * 2, 2 * 3)
    assert "results/gap/draws-30_length-4/seed2.h5" in said


@pytest.mark.parametrize(
    ("studies", "message"),
    [
        ("{gap: {drws: 5}}", "studies.gap.drws: unknown key .did you mean 'draws'"),
        ("{gp: {}}", "did you mean 'gap'"),
        ("{gap: {scan: {lenght: [4]}}}", "did you mean 'length'"),
        ("{gap: {length: 2.5}}", "whole number"),
        ("{gap: {scan: {length: 1..200, draws: 1..200}}}", "40,000 points"),
    ],
)
def test_a_fault_in_its_settings_gets_the_usual_message(new, studies, message):
    said = new.configured(f"studies: {studies}").dry_run("gap", succeeds=False)
    assert re.search(f"Error: config.yaml, line 1: .*{message}", said)


@pytest.mark.parametrize(
    ("old", "new_text", "message"),
    [
        ('gap", tables("results/gap", "gaps")', 'gap", tables("results/gap", "gps")', "gps.csv"),
        ("draws=point", 'rates=data_file("rates.csv"), draws=point', "data file rates.csv"),
        ('results_of("gap")', 'results_of("gpa")', "unknown study 'gpa'"),
    ],
    ids=["table", "data file", "study"],
)
def test_old_outputs_do_not_hide_a_name_that_leads_nowhere(new, old, new_text, message):
    for path in ("figures/gap.pdf", "figures/gap.png", "results/gap/gaps.csv"):
        (new / path).parent.mkdir(parents=True, exist_ok=True)
        (new / path).touch()
    new.edit("studies/gap/rules.smk", old, new_text)
    assert re.search(f"Error: .*{message}", new.dry_run("gap", succeeds=False))


def test_its_summary_lists_the_shared_settings_that_it_takes_and_no_others(new):
    def stated():
        said = new.dry_run("-p", "gap")
        return json.loads(re.search(r"--set 'settings=(\{.*?\})' --set", said)[1])["model"]

    assert set(stated()) == {"diffusion", "reset_rate", "source"}
    new.edit("studies/gap/rules.smk", 'point["length"])', 'point["length"], reset_rate=1.25)')
    assert set(stated()) == {"diffusion", "source"}  # although 1.25 is the configured rate too


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    """An environment with the wheel. It borrows the other packages from that of the tests."""
    place = tmp_path_factory.mktemp("wheel") / "environment"
    uv("venv", "--python", sys.executable, place)
    uv("pip", "install", "--python", place, "--no-deps", wheel(place.parent))
    (packages,) = place.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return place


def installed(project, place):
    project.command = [place / "bin/nested-resetting"]
    del project.environment["PYTHONPATH"]
    return project


@pytest.fixture(scope="module")
def done(place):
    project = installed(Project(place.parent / "my paper"), place)
    with_scaffold(project)
    project.said = project.run("gap")
    return project


@pytest.fixture
def gap(done, place, tmp_path):
    return installed(done.copied_to(tmp_path / "copy"), place)


@with_wheel
def test_it_makes_its_tables_claims_figure_and_summary(done):
    assert "1 of 1" in done.said and "gap: 4 simulations will run, and 0" in done.said
    assert read_table(done / "results/gap/gaps.csv")["length"].tolist() == [2, 4, 4, 4]
    assert {"figures/gap.pdf", "figures/gap.png"} < set(done.digests())
    first = pages(done / "results/gap/summary.pdf")[0]
    assert "2, 4 (scanned)" in first and "0.75" in first and "draws" in first
    assert "chain_lengths" not in (done / "results/gap/settings.yaml").read_text()
    assert str(ROOT / "workflow") not in done.dry_run("-p", "--forceall", "gap")


@with_wheel
def test_a_study_with_no_rule_file_runs_from_the_wheel_too(place, project):
    installed(project, place).run("--new-study", "gap")
    assert "1 of 1" in project.run("gap", "--config", "studies={gap: {scan: {length: 2..6}}}")
    project.run("--new-rules", "gap")
    assert project.planned("gap", "--config", "studies={gap: {scan: {length: 2..6}}}") == {}


@with_wheel
def test_a_new_point_is_all_that_is_simulated_and_a_new_figure_simulates_nothing(gap):
    gap.edit("studies/gap/figures/gap.py", "canvas(ONE_COLUMN", "canvas(1.1 * ONE_COLUMN")
    gap.edit(SIMULATIONS, "What one seed simulates", "Reworded")
    assert set(gap.planned("gap")) == {"draw_gap", "summarise", "require", "gap"}
    gap.edit("config.yaml", "[2, 4]", "[2, 3, 4]")
    assert gap.planned("gap")["simulate"] == 2


@with_wheel
def test_its_files_open_anywhere_but_are_made_again_only_beside_its_code(
    done, monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    assert load(done / POOLED)["squares"].shape == (20_000, 1)
    assert "nested_resetting.studies.gap" not in sys.modules
    with pytest.raises(ValueError, match=r"there is no .*studies/gap/simulations\.py"):
        reproduce(done / POOLED, "again.h5")
    monkeypatch.chdir(done.folder)
    reproduce(POOLED, tmp_path / "again.h5")
    assert np.array_equal(load(tmp_path / "again.h5")["squares"], load(POOLED)["squares"])


@with_wheel
def test_a_mistake_shows_the_users_traceback_and_loses_no_simulation(gap, done):
    gap.edit(SIMULATIONS, "import numpy as np", "import numpy as np\nnp.nonsense")
    said = gap.run("gap", succeeds=False)
    assert re.search(r'File ".*studies/gap/simulations.py", line 4', said)
    assert "nested_resetting/pipeline" not in said and "To read" not in said
    gap.edit(SIMULATIONS, "\nnp.nonsense", "")
    shutil.rmtree(gap / "logs")
    gap.run("gap")
    logs = [log.read_text() for log in gap.folder.glob("logs/gap/*/simulate_*.log")]
    assert logs and all("kept" in log for log in logs)  # only the jobs that failed run again
    assert gap.digests() == done.digests()


@with_wheel
def test_an_editable_package_and_a_data_file_are_followed(gap, place, tmp_path):
    (package := tmp_path / "mine/src/mine").mkdir(parents=True)
    (package / "__init__.py").write_text("def factor(): return 1\n")
    (tmp_path / "mine/pyproject.toml").write_text(
        '[project]\nname = "mine"\nversion = "1"\n'
        '[build-system]\nrequires = ["hatchling"]\nbuild-backend = "hatchling.build"\n'
    )
    uv("pip", "install", "--python", place, "--editable", tmp_path / "mine")
    (gap / "offset.txt").write_text("0")
    gap.edit("studies/gap/rules.smk", "draws=point", 'offset=data_file("offset.txt"), draws=point')
    (gap / SIMULATIONS).write_text(
        "import mine, numpy, yaml\n"
        "def squared_gaps(chain, draws, offset, seed):\n"
        "    return {'x': [mine.factor() + numpy.loadtxt(offset)]}\n"
    )

    def pooled(*options):
        gap.run(POOLED, *options)
        return load(gap / POOLED)["x"].tolist()

    assert pooled() == [1, 1] and gap.planned(POOLED) == {}
    assert "pyyaml" in load(gap / POOLED).versions
    (package / "__init__.py").write_text("def factor(): return 20\n")
    assert pooled("--config", "simulation={seeds: 1..3}") == [20, 20, 20]
    (gap / "offset.txt").write_text("5")
    assert pooled() == [25, 25]


@with_wheel
def test_a_text_column_of_any_name_is_read_back(gap):
    gap.edit("studies/gap/tables.py", "n=n,", 'n=n, clock="sharp",')
    gap.run("results/gap/claims.json")
    assert json.loads((gap / "results/gap/claims.json").read_text())["claims"]
    assert set(read_table(gap / "results/gap/gaps.csv")["clock"]) == {"sharp"}


@pytest.mark.slow
def test_our_own_modules_are_followed_however_they_are_imported(new):
    (new.with_own_code() / SIMULATIONS).write_text(
        "import nested_resetting as nr\n"
        "def squared_gaps(chain, draws, seed):\n"
        "    return {'x': [nr.exact.variance(chain, 1)]}\n"
    )
    new.run(ONE_SEED)
    assert new.planned(ONE_SEED) == {}
    with (new / "workflow/nested_resetting/exact/one_particle.py").open("a") as file:
        file.write("changed = True\n")
    before = new.digests()
    new.run(ONE_SEED)
    assert new.digests()[ONE_SEED] != before[ONE_SEED]
