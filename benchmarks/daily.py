"""Time everyday tasks: a run with nothing to do, redrawing one figure, a dry run, and Ctrl-C."""

import os
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import SIMULATING, WORKFLOW, run, seconds_to_stop
from benchmarks.timing import Row, in_turn, row

_BARE = """\
rule all:
    input: expand("out/{{job}}.txt", job=range({jobs}))
rule one:
    output: "out/{{job}}.txt"
    shell: "touch {{output}}"
"""


def measure() -> Iterator[Row]:
    with TemporaryDirectory() as scratch:
        run(finished := Path(scratch) / "finished", *WORKFLOW)
        yield from _small_jobs(finished)
        yield from _many_seeds(Path(scratch) / "many seeds")
        yield from _stopping(finished)


def _small_jobs(finished: Path) -> Iterator[Row]:
    def redraw() -> None:
        os.remove(finished / "figures/fig1_steady_state.pdf")
        run(finished, *WORKFLOW, "figures/fig1_steady_state.pdf")

    yield row("A run with nothing to do", in_turn(5, partial(run, finished, *WORKFLOW)), "s")
    yield row("Redrawing Fig. 1", in_turn(5, redraw), "s")


def _many_seeds(folder: Path) -> Iterator[Row]:
    dry = (*WORKFLOW, "--dry-run", "--config", "simulation={seeds: 1..1000}")
    jobs = int(run(folder, *dry).rpartition("\ntotal")[2].split()[0])
    (folder / "bare.smk").write_text(_BARE.format(jobs=jobs - 1))
    plain = (sys.executable, "-m", "snakemake", "--dry-run", "--snakefile", "bare.smk")
    ours, bare = in_turn(2, partial(run, folder, *dry), partial(run, folder, *plain))
    yield row(f"Dry run with 1,000 seeds ({jobs:,} jobs)", ours, "s")
    yield row("That dry run / a bare workflow's", ours / bare)


def _stopping(folder: Path) -> Iterator[Row]:
    script = f"{SIMULATING}; open('ready', 'w'); simulate(Chain(32), 1e9, seed=1)"
    in_python = seconds_to_stop(folder, (folder / "ready").exists, sys.executable, "-c", script)
    yield row("Ctrl-C in Python", in_python, "s")
    endless = (*WORKFLOW, "--config", "simulation={resets_per_particle: 1e9, seeds: 9}")
    started = (folder / "logs/simulate_chain/n32/seed9.log").exists
    target = ("--", "results/simulations/n32/seed9.h5")
    in_workflow = seconds_to_stop(folder, started, *endless, *target)
    yield row("Ctrl-C in the workflow", in_workflow, "s")
