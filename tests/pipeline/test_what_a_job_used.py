"""A simulation runs again when anything that it used has changed, however it was reached."""

import os
import shutil
import signal
import sqlite3
import textwrap
from contextlib import closing
from pathlib import Path

import h5py
import psutil
import pytest
import scipy.io

from nested_resetting.pipeline.records import packages, variables
from nested_resetting.pipeline.records.names import Names, in_code
from nested_resetting.pipeline.records.record import Records
from nested_resetting.simulation import load, reproduce
from project import LAUNCHER, wait_until

POOLED, SEED = "results/own/pooled.h5", "results/own/seed1.h5"
ONE_SEED = "simulation: {seeds: 1}\n"


def with_study(project, code, arguments="", **files):
    """Give the project a study with this simulation. In a file's name, __ stands for the dot."""
    files = {name.replace("__", "."): text for name, text in files.items()}
    files["studies/own/simulations.py"] = textwrap.dedent(code)
    files["studies/own/rules.smk"] = f'by_seed("own", "own.simulations.simulate", {arguments})\n'
    for name, text in files.items():
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text(text)
    return project.configured(ONE_SEED).with_plain_snakemake()


def edit_unseen(path, old, new):
    """Edit a file so that its size and its date stay as they were."""
    before = path.stat()
    path.write_text(path.read_text().replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


EVERY_WAY = """
    import importlib.util, multiprocessing, runpy, subprocess, sys
    import joblib, numba, numpy as np
    from compiled import VALUE

    @numba.njit(cache=True)
    def kernel():
        return VALUE

    def in_a_worker(name):
        return importlib.import_module(name).VALUE

    def pooled(method):
        with multiprocessing.get_context(method).Pool(1) as pool:
            return pool.apply(in_a_worker, [method])

    def simulate(listed, data, seeds, seed):
        spec = importlib.util.spec_from_file_location("anything", "far/by_path.py")
        spec.loader.exec_module(by_path := importlib.util.module_from_spec(spec))
        sys.path.insert(0, "far")
        import inserted
        with open("scratch.txt", "w") as file:
            file.write(str(np.random.random()))
        open("scratch.txt").read()
        parallel = joblib.Parallel(2)
        return {
            "compiled": kernel(),
            "by_path": by_path.VALUE,
            "inserted": inserted.VALUE,
            "run": runpy.run_path("run.py")["VALUE"],
            "script": int(subprocess.check_output([sys.executable, "script.py"])),
            "loky": parallel([joblib.delayed(in_a_worker)("loky")])[0],
            "elsewhere": int(subprocess.check_output(["cat", "a.txt"], cwd="far")),
            "option": int(subprocess.check_output(["dd", "if=option.txt"])),
            "opened": np.loadtxt("opened.txt"),
            "listed": np.loadtxt(listed[0]["rates"]),
            "folder": np.loadtxt(f"{data}/inner/a.txt"),
            **{method: pooled(method) for method in ("fork", "spawn", "forkserver")},
        }
"""
FILES = {
    **{name: f"{name}.py" for name in ("compiled", "run", "loky", "fork", "spawn", "forkserver")},
    "script": "script.py",
    "by_path": "far/by_path.py",
    "inserted": "far/inserted.py",
    "elsewhere": "far/a.txt",
    "option": "option.txt",
    "opened": "opened.txt",
    "listed": "listed.txt",
    "folder": "data/inner/a.txt",
}


def test_every_file_that_a_job_or_its_workers_read_is_followed(project):
    texts = {path: "VALUE = 1\n" if path.endswith(".py") else "1\n" for path in FILES.values()}
    arguments = 'listed=[{"rates": data_file("listed.txt")}], data=data_file("data"), seeds=3'
    with_study(project, EVERY_WAY, arguments, **texts | {"script.py": "print(1)\n"})
    project.environment.pop("PYTHONDONTWRITEBYTECODE", None)
    project.run(POOLED)
    assert {name: x.item() for name, x in load(project / POOLED).items()} == dict.fromkeys(FILES, 1)
    (project / "scratch.txt").write_text("the job's own")
    (project / "run.py").write_text("VALUE = 1  # a comment\n")
    assert project.planned(POOLED) == {}
    recorded = load(project / SEED).versions
    assert set(recorded["files"]) > {*FILES.values()} - {"listed.txt"}
    assert not [name for name in recorded["files"] if "/" in (name[0], name[-1]) or ":" in name]
    for path in FILES.values():
        edit_unseen(project / path, "1", "2")
    project.run(POOLED)
    assert {name: x.item() for name, x in load(project / POOLED).items()} == dict.fromkeys(FILES, 2)
    for path in ("far/by_path.py", "spawn.py", "listed.txt"):
        edit_unseen(project / path, "2", "3")
        assert project.planned(POOLED)["simulate"] == 1
        edit_unseen(project / path, "3", "2")
    assert project.planned(POOLED) == {}
    (project / "data/new.txt").touch()
    assert project.planned(POOLED)["simulate"] == 1


def test_each_seed_may_read_files_of_its_own(project):
    code = """
        import importlib, numpy as np

        def simulate(seed):
            return {"x": np.loadtxt(f"a{seed}.txt") * importlib.import_module(f"b{seed}").VALUE}
    """
    with_study(project, code, a1__txt="2", a2__txt="3", b1__py="VALUE = 5", b2__py="VALUE = 7")
    project.configured("simulation: {seeds: [1, 2]}\n").run(POOLED)
    assert load(project / POOLED)["x"].tolist() == [10, 21]
    (project / "a1.txt").write_text("4")
    assert project.planned(POOLED) == {"simulate": 1, "pool": 1}
    project.run(POOLED)
    assert load(project / POOLED)["x"].tolist() == [20, 21]


def test_a_simulation_that_exits_is_shown_where(project):
    with_study(project, "import sys\ndef simulate(seed):\n    sys.exit(0)\n")
    assert 'simulations.py", line 3, in simulate' in project.run(SEED, succeeds=False)


def test_reproduce_uses_no_stale_kernel_and_names_what_has_changed(project, monkeypatch):
    code = """
        import numba, numpy as np
        FACTOR = float(np.loadtxt("factor.txt"))

        @numba.njit(cache=True)
        def kernel():
            return FACTOR

        def simulate(seed):
            return {"x": kernel()}
    """
    with_study(project, code, factor__txt="1").run(SEED)
    monkeypatch.chdir(project.folder)
    reproduce(SEED, "again.h5")
    assert (project / "again.h5").read_bytes() == (project / SEED).read_bytes()
    (project / "factor.txt").write_text("2")
    with pytest.raises(ValueError, match=r"other values of 'x': factor\.txt has changed"):
        reproduce(SEED, "other.h5")
    assert not (project / "other.h5").exists()


def test_the_order_and_the_types_within_a_setting_count(project):
    code = "def simulate(stages, seed):\n    return {'x': repr(stages)}\n"
    with_study(project, code, 'stages=SETTINGS["studies"]["own"]["stages"]')
    for text, wanted in [
        ("{1: 5.0, b: .inf, c: '007', d: no}", {1: 5.0, "b": float("inf"), "c": "007", "d": False}),
        ("{b: .inf, 1: 5.0, c: '007', d: no}", {"b": float("inf"), 1: 5.0, "c": "007", "d": False}),
    ]:
        (project / "studies/own/settings.yaml").write_text(f"stages: {text}\n")
        project.run(SEED)
        assert load(project / SEED)["x"] == repr(wanted)


ENDLESS = """
    import numba, os, pathlib

    @numba.njit
    def spin(x):
        while x > 0:
            x = (x * 1.1) % 7 + 1
        return x

    def simulate(seed):
        spin(0.0)
        pathlib.Path("pid").write_text(f"{os.getpid()}\\n")
        return {"x": spin(1.0)}
"""


@pytest.mark.parametrize("killed", ["the run", "the job"])
def test_a_job_in_a_compiled_loop_ends_and_the_run_says_why(project, killed):
    launcher = project.command
    with_study(project, ENDLESS).command = launcher
    run, pid = project.start(SEED), project / "pid"
    try:
        wait_until(lambda: pid.exists() and pid.read_text().endswith("\n"), run)
        job = psutil.Process(int(pid.read_text()))
        run.terminate() if killed == "the run" else job.kill()
        said = run.communicate(timeout=120)[0]
    finally:
        if run.poll() is None:
            os.killpg(run.pid, signal.SIGKILL)
    assert run.returncode and not job.is_running()
    assert ("Stopped by SIGTERM" if killed == "the run" else "memory ran out") in said


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("rules.smk", "x = 1\nby_sed('own')", "rules.smk, line 2: NameError"),
        ("rules.smk", "x = 1\nrule x:\n  inptu: 'a'", "rules.smk, line 3: SyntaxError"),
        ("rules.smk", "by_seed('own', 'own.a.b')\nby_seed('own', 'own.a.c')", "called twice"),
        ("rules.smk", "by_seed('own', 'own.a.b', cost=0.5)", "Cost(seconds=...), got 0.5"),
        ("rules.smk", "by_seed('own/a b', 'own.a.b')", "got 'own/a b'"),
        ("rules.smk", "by_seed('own', 'own.a.b'", "own/rules.smk: TokenError"),
        ("rules.smk", "by_seed('outlook', 'own.a.b')", "If you have copied that study"),
        ("settings.yaml", "rates: [0,5, 1,25]", "settings.yaml, line 1: studies.own.rates"),
    ],
)
def test_a_mistake_in_one_study_stops_that_study_alone(project, name, text, cause):
    with_study(project, "")
    (project / "studies/own" / name).write_text(f"{text}\n")
    said = project.dry_run("results/simulations/lineages.h5")
    assert "Warning: the study own cannot run" in said and cause in said
    said = project.dry_run("own", succeeds=False)
    assert cause in said.partition("\nError: ")[2] and "Traceback" not in said


UNANNOUNCED = """
    import glob, os, sqlite3, subprocess
    from pathlib import Path
    import h5py, numpy as np, scipy.io
    import installed

    def in_hdf5(path):
        with h5py.File(path) as file:
            return file["x"][()]

    def simulate(name, far, seed):
        with open("appended.txt", "a+") as file, open("log.txt", "a") as log:
            file.seek(0), log.write("called")
            appended = int(file.read())
        np.savetxt(f"side{seed}.part", [seed]), os.replace(f"side{seed}.part", f"side{seed}.out")
        rewritten = Path(f"rewritten{seed}.txt").read_text()
        Path(f"rewritten{seed}.txt").write_text(rewritten)
        stem = Path("pair/a.txt")
        with h5py.File(Path("mine_" + str(seed) + ".hdf"), "w"):
            database = sqlite3.connect("file:a.db?mode=ro", uri=True)
        return {
            "a.h5": in_hdf5("a.h5"),
            "beside": in_hdf5(Path(__file__).parent / "beside.h5"),
            "computed": in_hdf5(os.path.join("tables", "deep", name + ".hdf5")),
            "rewritten": int(rewritten),
            "pair": np.loadtxt(stem) * in_hdf5(stem.with_suffix(".h5")),
            "named by a file": in_hdf5(open("index.txt").read()),
            "listed": len(os.listdir("many")),
            "a.mtx": scipy.io.mmread("a.mtx")[0, 0],
            "a.db": database.execute("pragma user_version").fetchone()[0],
            "appended": appended,
            "mine": sum(map(int, subprocess.check_output("mine").split())) - 1,
            "shell": int(subprocess.check_output("cat shell.txt | head", shell=True)),
            "outside": np.loadtxt(far),
            "hidden": np.loadtxt(".private/a.txt"),
            "globbed": len(glob.glob("many/*")),
            "looked for": 1 + os.path.exists("flag"),
            "installed": installed.VALUE,
        }
"""


def write_value(path, value):
    """Put a number into a file, in the way that the file's name asks for."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix in (".h5", ".hdf5", ".he5"):
        with h5py.File(path, "w") as file:
            file["x"] = value
    elif path.suffix == ".db":
        with closing(sqlite3.connect(path)) as database:
            database.execute(f"pragma user_version = {value}")
    elif path.suffix == ".mtx":
        scipy.io.mmwrite(path, [[value]])
    elif path.name == "mine":
        path.write_text(f"#!/bin/sh\necho {value}; cat of_mine.txt")
        path.chmod(0o755)
    elif path.name == "installed.py":
        path.write_text(f"VALUE = {value}")
        for old in path.parent.glob("*.dist-info"):
            shutil.rmtree(old)
        (metadata := path.with_name(f"some_package-{value}.0.dist-info")).mkdir()
        (metadata / "RECORD").write_text("installed.py,,\n")
    else:
        path.write_text(str(value))


def test_what_python_does_not_announce_is_followed_too(project, tmp_path, monkeypatch):
    with_study(project, UNANNOUNCED, f'name="b", far="{tmp_path}/far.txt"')
    names = ["a.h5", "studies/own/beside.h5", "tables/deep/b.hdf5", "a.mtx", "a.db", "appended.txt"]
    names += ["../bin/mine", "of_mine.txt", "shell.txt", "../far.txt", ".private/a.txt", "many/1"]
    names = [
        "rewritten1.txt",
        "pair/a.h5",
        "indexed/a.he5",
        *names,
        "../site-packages/installed.py",
    ]
    project.write({"index.txt": "indexed/a.he5", "pair/a.txt": "1", "rewritten2.txt": "2"})
    for name in names:
        write_value(project / name, 1)
    project.environment["PATH"] += f":{tmp_path}/bin"
    project.environment["PYTHONPATH"] += f":{tmp_path}/site-packages"
    project.command = LAUNCHER  # a fork would have the search path of its parent
    project.run(POOLED)
    assert {x.item() for x in load(project / POOLED).values()} == {1}
    assert os.fsencode(tmp_path) not in str(load(project / SEED).versions).encode()

    monkeypatch.chdir(project.folder)
    monkeypatch.setenv("PATH", project.environment["PATH"])
    monkeypatch.syspath_prepend(tmp_path / "site-packages")

    def changes():
        packages.version_of.cache_clear(), packages._packages_in.cache_clear()
        records = Records(Path("results"), Path())
        return set(records.changes(records.maker_of(f"output:{SEED}")))

    (project / "notes.txt").write_text("Nothing reads this.")
    assert changes() == set()
    for name in [*names[:-2], "many/2", "flag", names[-1]]:
        before = changes()
        write_value(project / name, 2)
        assert changes() > before, name
    project.run(POOLED, "--config", "simulation={seeds: [1, 2]}")
    pooled = {name: x.tolist() for name, x in load(project / POOLED).items()}
    assert pooled == {name: [2, 2] for name in pooled} | {"mine": [3, 3]}


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('f(f"data/{year}.h5", "%03d.dat")', {"data/*.h5", "*.dat"}),
        ('{"data": x}["data"], "A sentence, and no path"', set()),
        ('Path("data") / "a b.h5"', {"data", "a b.h5", "data/a b.h5"}),
        ('np.save("a.npy", h5py.File("b.h5")), h5py.File(f"{k}.h5", "w")', {"b.h5", "w"}),
        ('read("a.h5", "x"), saved("b.h5")', {"a.h5", "x", "b.h5"}),
        ('f("file:a%20b.db?immutable=1&mode=ro")', {"a b.db"}),
        ('"data/" + name + ".h5"', {"data/*.h5"}),
        ('f"data/{name}", f"n{k}", "/"', {"data"}),
    ],
)
def test_the_strings_of_some_code_give_its_paths(tmp_path, code, expected):
    (tmp_path / "data").mkdir()
    paths = Names().add(in_code(code.encode())[0], [str(tmp_path)])
    found = {os.path.relpath(path, tmp_path) for path in paths}
    assert expected <= found <= expected | {f"data/{name}" for name in expected}


def test_a_folder_outside_the_project_counts_by_the_names_in_it(project, tmp_path):
    code = "import os\ndef simulate(far, seed):\n    return {'x': len(os.listdir(far))}\n"
    write_value(tmp_path / "far/a.txt", 1)
    with_study(project, code, f'far="{tmp_path}/far"').run(SEED)
    write_value(tmp_path / "far/a.txt", 2)
    assert project.planned(SEED) == {}
    write_value(tmp_path / "far/b.txt", 2)
    assert f"the list of files in {tmp_path}/far/ has changed" in project.dry_run(SEED)


def test_an_environment_variable_counts(project):
    code = "import os\ndef simulate(seed):\n    return {'x': int(os.environ.get('FACTOR', 1))}\n"
    with_study(project, code)
    for value in (None, "2", "3", "2"):
        project.environment |= {"FACTOR": value} if value else {}
        project.run(SEED)
        assert load(project / SEED)["x"] == int(value or 1)
    assert sum(path.endswith(".h5") for path in project.stored()) == 3
    assert load(project / SEED).versions["files"]["elsewhere:$FACTOR"] == "withheld"


def test_the_variables_that_code_reads_are_found_and_those_of_the_machine_are_not():
    code = b"""
a, b = os.environ["A"], getenv("b", "none")
c = "C" in environ and os.environ.get("SLURM_CPUS_PER_TASK") and os.getenv("TMPDIR")
d = dict(os.environ).get("D")
"""
    assert variables.read_by(code) == {"A", "b", "C", "D"}
    assert variables.read_by(b"NAME = 'E'; x = {'y': os.environ[NAME]}") == {"E"}
    assert not variables.read_by(b"NAME = 'E'  # of its environment")
