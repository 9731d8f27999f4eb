"""Time whole runs of the workflow, each from an empty folder."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import WORKFLOW, run
from benchmarks.timing import Row, in_turn, row

SMALL = "simulation={chain_lengths: [1, 2, 4, 8], seeds: [1, 2], resets_per_particle: 2e5}"
_ROUNDS = 2


def measure() -> Iterator[Row]:
    with TemporaryDirectory() as scratch:
        fresh = partial(_fresh, Path(scratch) / "work")
        small = partial(fresh, "--cores", "1", "--config", SMALL)
        small()  # this first run fills the caches that lie outside the working folder
        default, alone, outlook, variations, short = in_turn(
            _ROUNDS,
            partial(fresh, "--cores", "2"),
            partial(fresh, "--cores", "1"),
            partial(fresh, "outlook", "--cores", "2"),
            partial(fresh, "variations", "--cores", "2"),
            small,
        )
        yield row("Default run on two cores", default, "s")
        yield row("Default run, one core / two cores", alone / default)
        yield row("Outlook / default run", outlook / default)
        yield row("Variations / default run", variations / default)
        yield row("Small run on one core", short, "s")


def _fresh(folder: Path, *arguments: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    run(folder, *WORKFLOW, *arguments)
