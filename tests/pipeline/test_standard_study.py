"""A study with no rule file: the new study, the manual's examples, and scans in shared jobs."""

import json
import re
import shutil

import numpy as np
import pytest

from nested_resetting.pipeline.launcher.new_study import write_study
from nested_resetting.simulation import load, reproduce
from nested_resetting.storage.tables import read_table
from project import ROOT, Project, calls_in, pages

SIMULATIONS, TABLES, SETTINGS = (
    f"studies/gap/{name}" for name in ("simulations.py", "tables.py", "settings.yaml")
)
TABLE = "results/own/means.csv"


@pytest.fixture
def new(project):
    write_study("gap", project.folder)
    return project.with_plain_snakemake()


@pytest.fixture
def own(project):
    """A study of three files, which needs no Numba. It notes each call in a hidden file."""
    simulate = """\
import numpy as np
def simulate(rate, seed):
    with open(".calls", "a") as calls:
        print(rate, file=calls)
    if rate < 0:
        raise ValueError("a negative rate")
    return {"x": np.random.default_rng(seed).exponential(1 / rate, 50)}
"""
    tabulate = """\
from nested_resetting.study import stacked, table
TABLES = ["means"]
def tabulate(points):
    rows = (table(**s.columns, mean=p["x"][: s["window"]].mean()) for s, p in points)
    return {"means": stacked(rows)}
"""
    settings = "rate: 1.0\nwindow: 50\nscan: {rate: [1, 2, 3, 4, 5]}\n"
    files = {"settings.yaml": settings, "simulations.py": simulate, "tables.py": tabulate}
    project.write({f"studies/own/{name}": text for name, text in files.items()})
    return project.with_plain_snakemake()


def verdicts(project, study):
    claims = json.loads((project / f"results/{study}/claims.json").read_text())["claims"]
    return [claim["verdict"] for claim in claims]


def test_a_new_study_never_overwrites_a_file_nor_takes_one_of_our_names(project):
    project.run("--new-study", "gap")
    assert "/results/" in (project / ".gitignore").read_text()
    project.write({SIMULATIONS: "mine", ".gitignore": "mine"})
    assert "already there" in project.run("--new-study", "gap", succeeds=False)
    project.run("--new-study", "other")
    assert (project / SIMULATIONS).read_text() == (project / ".gitignore").read_text() == "mine"
    taken = ("paper", "Outlook", "tables", "all", "test", "python", "fig2_mapping")
    for name in (*taken, "two words", "../up", "class"):
        assert repr(name) in project.run("--new-study", name, succeeds=False)
    (project / "studies/gap").rename(project / "studies/dynamics")
    assert "one of our studies is named 'dynamics'" in project.dry_run()
    (project / "studies/dynamics/rules.smk").touch()
    assert "one of our studies is named 'dynamics'" in project.dry_run(succeeds=False)


@pytest.mark.parametrize(
    ("file", "old", "text", "message"),
    [
        (SIMULATIONS, "def simulate", "def simulat", "function simulate .* only simulat"),
        (SIMULATIONS, "length: int", "lenght: int", "line 7: .*'lenght'.* mean 'length'"),
        (SIMULATIONS, "motion: Any", "motoin: Any = 0", "'motoin'.* mean 'motion'"),
        (SIMULATIONS, "length: int", "length: int, noise: int", "such as `noise: 1.0`"),
        (SIMULATIONS, "seed: int", "sed: int", "must take the argument `seed`"),
        (SIMULATIONS, ") -> Any:", ") -> Any", "simulations.py, line 9: expected ':'"),
        (SETTINGS, "draws:", "seed: 1\ndraws:", "cannot set `seed`"),
        (SETTINGS, "draws:", "scans: {length: [2]}\ndraws:", "did you mean 'scan'"),
        (SETTINGS, "draws:", "tilt: 1\nscan: {tilt: [2, 3]}\ndraws:", "would change nothing"),
        (SETTINGS, "draws:", "reset_rte: 5\ndraws:", "'reset_rte' .did you mean 'reset_rate'"),
        (SETTINGS, "draws:", "tilt: 1\ndraws:", "'tilt', so it would change nothing"),
        (SETTINGS, "", "studies/gap/settings.yml", "settings.yml would be passed over"),
        (SETTINGS, "brownian", "brownain", "motion.kind: .* mean 'brownian'"),
        (SETTINGS, "draws:", "seconds_per_seed: soon\ndraws:", "seconds .* must be a number"),
        (TABLES, "TABLES =", "TABLE =", "must list the names of its tables"),
        (TABLES, '["gaps"]', '["../gaps"]', "a table may have letters"),
        (TABLES, "(points: Any)", "(pooled: Any)", r"write def tabulate\(points\)"),
        ("studies/gap/claims.py", "def claims", "def claim", "define the function claims"),
        ("studies/gap/figures/gap.py", "def draw", "def plot", "define the function draw"),
        (TABLES, "", "studies/gap/table.py", "needs the file .*tables.py"),
        ("studies/gap/claims.py", "", "studies/gap/claim.py", "claim.py would be passed over"),
        ("studies/gap/figures", "", "studies/gap/Figures", "Figures would be passed over"),
        ("studies/gap/captions/gap.rst", "", "studies/gap/captions/gaps.rst", "mean 'gap'"),
    ],
)
def test_what_is_missing_or_misspelt_is_reported_before_any_job(new, file, old, text, message):
    if old:
        new.edit(file, old, text)
    else:
        (new / file).rename(new / text)
    assert re.search(f"Error: .*{message}", new.dry_run("gap", succeeds=False))


def test_a_faulty_study_stops_no_other(new, own):
    new.edit(TABLES, "TABLES", "NAMES")
    assert "the study gap cannot run" in own.dry_run("own")


@pytest.mark.parametrize(
    "option", [["--config", "figures={dpi: 99}"], ["--configfile=config.yaml"]]
)
def test_an_option_that_snakemake_would_drop_is_refused(new, option):
    process = new.configured("figures: {dpi: 98}").start("-n", "gap", *option, *option)
    assert "is given twice" in process.communicate()[0] and process.returncode


@pytest.mark.slow
@pytest.mark.parametrize("rules", ["standard", "by seed"])
def test_each_point_of_an_unsorted_scan_comes_with_its_own_file(own, rules):
    own.edit("studies/own/settings.yaml", "[1, 2, 3, 4, 5]", "[30, 4, 100]")
    own.edit("studies/own/tables.py", "mean=", 'made_with=p.arguments["rate"], mean=')
    if rules == "by seed":
        Project(own.folder).run("--new-rules", "own")
        own.edit(
            "studies/own/rules.smk", 'by_point("own.simulations.simulate")', 'points_of("own")'
        )
        with (own / "studies/own/rules.smk").open("a") as file:
            file.write('\n\nfor at, point in points_of("own").items():\n')
            file.write('    by_seed(at, "own.simulations.simulate", rate=point["rate"])\n')
    own.run(TABLE)
    rows = read_table(own / TABLE)
    assert rows["rate"].tolist() == rows["made_with"].tolist() == [30, 4, 100]


def test_its_own_rules_start_as_the_standard_ones(new):
    new.write({"studies/gap/summary.py": "def opening(settings, tables): pass"})
    shutil.copy(new / "studies/gap/figures/gap.py", new / "studies/gap/figures/my_table.py")
    before = sorted(re.findall("Shell command: .*", new.dry_run("-p", "gap")))
    launcher = Project(new.folder)
    launcher.run("--new-rules", "gap")
    assert "gap.summary.opening" in (new / "studies/gap/rules.smk").read_text()
    assert sorted(re.findall("Shell command: .*", new.dry_run("-p", "gap"))) == before
    assert "figures/gap/my_table.pdf" in "".join(before)
    assert "already there" in launcher.run("--new-rules", "gap", succeeds=False)
    assert "did you mean 'gap'" in launcher.run("--new-rules", "gaps", succeeds=False)


@pytest.mark.slow
def test_a_shared_job_simulates_only_what_is_new_and_a_failure_loses_no_file(own):
    own.run("own", "--cores", "1", "--report-after-run", "--report", "report.html")
    assert calls_in(own) == [1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5]  # the first one is repeated
    (page,) = pages(own / "results/own/summary.pdf")
    assert "Settings" in page and "claim" not in page.lower()
    assert own.planned("own", "--cores", "2") == {}
    finished = own.digests()
    own.edit("studies/own/settings.yaml", "[1, 2, 3, 4, 5]", "[1, 2, 2.5, 3, 4, 5, -1]")
    said = own.run("own", succeeds=False)
    assert re.search(r"rate--1/seed1.h5 could not be made(.|\n)*simulations.py\", line 6", said)
    assert {*calls_in(own)} == {2.5, -1} and not (own / "results/own/claims.ok").exists()
    assert {(path, was) for path, was in finished.items() if "seed" in path} < own.digests().items()
    own.edit("studies/own/settings.yaml", ", -1]", "], window: [10, 50]")
    (own / "results/own/rate-4/seed1.h5").unlink()
    own.run(TABLE)
    assert calls_in(own) == [] and len(read_table(own / TABLE)["mean"]) == 12
    own.run(TABLE, "--forcerun", "results/own/rate-3/pooled.h5")
    assert {*calls_in(own)} == {3}


@pytest.mark.slow
def test_a_point_has_the_same_bytes_however_it_is_run(own, tmp_path, monkeypatch):
    alone, module = (own.copied_to(tmp_path / name) for name in ("alone", "module"))
    own.run(TABLE)
    alone.with_plain_snakemake().run(TABLE, "--config", "studies={own: {scan: {rate: [3]}}}")
    snakefile = f"""\
module nested:
    snakefile: "{ROOT}/Snakefile"
    config: {{"simulation": {{"seeds": [1, 2]}}}}
    prefix: "in"
use rule * from nested as nested_*
"""
    module.write({"Snakefile": snakefile})
    module.with_plain_snakemake(snakefile="Snakefile").run(f"in/{TABLE}", "--cores", "1")
    for name in (f"results/own/rate-3/{file}.h5" for file in ("seed2", "pooled")):
        assert (own / name).read_bytes() == (alone / name).read_bytes()
        assert (own / name).read_bytes() == (module / "in" / name).read_bytes()
    monkeypatch.chdir(own.folder)
    reproduce("results/own/rate-3/pooled.h5", "again.h5")
    assert np.array_equal(load("again.h5")["x"], load("results/own/rate-3/pooled.h5")["x"])
    first, second = (k * load(f"results/own/rate-{k}/pooled.h5")["x"] for k in (1, 2))
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.4


@pytest.mark.slow
@pytest.mark.parametrize("cores", ["1", "2"])
def test_each_point_follows_its_own_data_file_and_any_other_that_it_reads(own, cores):
    files = ", ".join(f"{{data_file: {k}.txt}}" for k in range(1, 6))
    own.write({f"{k}.txt": str(k) for k in range(1, 6)})
    own.edit("studies/own/settings.yaml", "1.0", "{data_file: 1.txt}")
    own.edit("studies/own/settings.yaml", "1, 2, 3, 4, 5", files)
    reading = "rate = float(open(rate).read()); rate == 5 and open(f'1.{\"txt\"}')"
    own.edit("studies/own/simulations.py", "seed):\n", f"seed):\n    {reading}\n")
    own.run(TABLE, "--cores", cores)
    calls_in(own)
    own.write({"2.txt": "20"})
    own.run(TABLE, "--cores", cores)
    assert {*calls_in(own)} == {20}
    own.write({"1.txt": "10"})
    own.run(TABLE, "--cores", cores)
    assert {5, 10} <= {*calls_in(own)} <= {4, 5, 10}  # the last of rate 4 may run beside rate 5


@pytest.mark.slow
def test_a_simulation_that_keeps_a_generator_between_calls_is_refused(own):
    own.edit("studies/own/simulations.py", "np.random.default_rng(seed)", "RNG")
    own.edit("studies/own/simulations.py", "def sim", "RNG = np.random.default_rng(0)\ndef sim")
    for _ in range(2):
        assert "other values of 'x' when it was called again" in own.run(TABLE, succeeds=False)
    assert not list(own.folder.glob("results/own/*/*.h5"))


@pytest.mark.slow
def test_the_new_study_is_right_with_a_drift_and_tells_its_points_apart(new):
    scan = "{motion: [{kind: brownian}, {kind: brownian, drift: 0.5}], length: [2, 4]}"
    new.configured(f"studies: {{gap: {{draws: 2e4, scan: {scan}}}}}").run("gap")
    gaps = read_table(new / "results/gap/gaps.csv")
    assert verdicts(new, "gap") == ["holds"] and len(set(gaps["point"])) == 4
    assert gaps["exact"][gaps["n"] == 1] == pytest.approx([4, 4.75, 4, 4.75])
    assert sorted(set(gaps["motion.drift"])) == [0, 0.5]
    assert (new / "results/gap/length-4_motion-brownian_drift_0.5/seed1.h5").exists()


@pytest.mark.slow
def test_the_new_study_is_inconclusive_if_a_rare_source_is_never_drawn(new):
    new.configured("model: {source: {kind: sites, positions: [0, 1000], weights: [1, 1e-6]}}")
    new.run("gap")
    assert verdicts(new, "gap") == ["inconclusive"]
    assert {"figures/gap.pdf", "results/gap/seed1.h5", "results/gap/pooled.h5"} < {*new.digests()}


@pytest.mark.slow
def test_the_new_study_fails_if_its_simulation_is_wrong(new):
    new.edit(SIMULATIONS, "** 2}", "** 2 * 1.03}")
    assert "these claims fail" in new.run("gap", succeeds=False)


@pytest.mark.slow
def test_the_examples_of_the_manual_run(project):
    manual = (ROOT / "docs/studies.md").read_text()
    project.write(dict(re.findall(r"`(studies/[\w/.]+)`:\n\n```\w+\n(.*?)```", manual, re.S)))
    project.write({"data/village.csv": (ROOT / "examples/village.csv").read_text()})
    project.configured("").run("active", "leaders")
    assert verdicts(project, "active") == ["holds"]
    assert len(list(project.folder.glob("results/active/*/seed*.h5"))) == 36
    spread = read_table(project / "results/leaders/spread.csv")
    assert np.all(np.abs(spread["simulated"] - spread["exact"]) < 4.5 * spread["error"])
    assert (project / "results/leaders/leader-mill_1/pooled.h5").exists()


@pytest.mark.filterwarnings("ignore:.*other versions")
def test_a_stored_file_of_a_standard_study_is_made_again(monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT / "tests/data/standard_study")
    reproduce("seed1.h5", tmp_path / "again.h5")
    assert dict(load(tmp_path / "again.h5")) == dict(load("seed1.h5"))
