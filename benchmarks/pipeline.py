"""The default run against the kernel's own time, and the small jobs of every day."""

import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from nested_resetting.simulation.warm_up import compile_everything

from benchmarks.commands import SIMULATING, WORKFLOW, run, seconds_to_stop
from benchmarks.timing import Row, in_turn, row, seconds
from nested_resetting.settings.layers import load_study
from nested_resetting.simulation.steady_state import carry_out

_ROUNDS = 3
_BARE = """\
rule all:
    input: expand("out/{{job}}.txt", job=range({jobs}))
rule one:
    output: "out/{{job}}.txt"
    {action}
"""


def measure() -> Iterator[Row]:
    with TemporaryDirectory() as scratch:
        yield from _default_run(Path(scratch))
        yield from _small_jobs(Path(scratch) / "2 cores 0")
        yield from _many_seeds(Path(scratch) / "many seeds")
        yield from _stopping(Path(scratch) / "2 cores 0")


def _one_seed(seed: int) -> None:
    for plan in load_study([]).chains.values():
        carry_out(plan, seed)


def _default_run(scratch: Path) -> Iterator[Row]:
    """Each run has a new folder, and so compiles the kernel."""
    compile_everything()
    seeds, times = load_study([]).seeds, []
    with ProcessPoolExecutor(2) as workers:
        for turn in range(_ROUNDS):
            two, one = (
                partial(run, scratch / f"{cores} cores {turn}", *WORKFLOW, "--cores", cores)
                for cores in "21"
            )
            alone, paired = partial(_one_seed, 1), lambda: list(workers.map(_one_seed, (1, 2)))
            times.append([seconds(work) for work in (alone, two, paired, one)])
    seed_alone, two_cores, seed_paired, one_core = np.array(times).T
    kernel = len(seeds) * seed_alone
    yield row("Default run on two cores", two_cores, "s")
    yield row("The kernel's own time in it", kernel, "s")
    yield row("Default run / (kernel's time / 2)", two_cores / (kernel / 2), at_most=2)
    yield row("Default run, one core / two cores", one_core / two_cores, at_least=1.7)
    yield row("Bare kernels, one core / two cores", 2 * seed_alone / seed_paired)
    logs = (scratch / "2 cores 0/logs").rglob("*.log")
    yield row("Jobs that compile", sum("compiling" in log.read_text() for log in logs), at_most=1)


def _small_jobs(finished: Path) -> Iterator[Row]:
    def redraw() -> None:
        os.remove(finished / "figures/fig1_steady_state.pdf")
        run(finished, *WORKFLOW, "figures/fig1_steady_state.pdf")

    yield row("A run with nothing to do", in_turn(5, partial(run, finished, *WORKFLOW)), "s")
    yield row("Redrawing Fig. 1", in_turn(5, redraw), "s")


def _many_seeds(folder: Path) -> Iterator[Row]:
    dry = (*WORKFLOW, "--dry-run", "--config", "simulation={seeds: 1..1000}")
    jobs = int(run(folder, *dry).rpartition("\ntotal")[2].split()[0])
    (folder / "empty.py").touch()
    others = []
    for name, action in (("shell", "touch {output}"), ("script", "empty.py")):
        (folder / name).write_text(_BARE.format(jobs=jobs - 1, action=f"{name}: {action!r}"))
        others.append(partial(run, folder, sys.executable, "-m", "snakemake", "-n", "-s", name))
    ours, bare, scripted = in_turn(5, partial(run, folder, *dry), *others)
    yield row(f"Dry run with 1,000 seeds ({jobs:,} jobs)", ours, "s")
    yield row("That dry run / a bare workflow's", ours / bare, at_most=1.5)
    yield row("That dry run / a bare workflow's with `script:`", ours / scripted)


def _stopping(folder: Path) -> Iterator[Row]:
    script = f"{SIMULATING}; open('ready', 'w'); simulate(Chain(32), 1e9, seed=1)"
    in_python = seconds_to_stop(folder, (folder / "ready").exists, sys.executable, "-c", script)
    yield row("Ctrl-C in Python", in_python, "s", at_most=1)
    endless = (*WORKFLOW, "--config", "simulation={resets_per_particle: 1e9, seeds: 9}")
    started = (folder / "logs/simulate_chain/n32/seed9.log").exists
    target = ("--", "results/simulations/n32/seed9.h5")
    in_workflow = seconds_to_stop(folder, started, *endless, *target)
    yield row("Ctrl-C in the workflow", in_workflow, "s", at_most=1)
