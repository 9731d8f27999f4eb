"""Whole runs from an empty folder, beside those of release 0.1. It needs the git history."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import run
from benchmarks.timing import Row, in_turn, row

ROOT = Path(__file__).resolve().parents[1]
RELEASED = "8c05537"
SMALL = "simulation={chain_lengths: [1, 2, 4, 8], seeds: [1, 2], resets_per_particle: 2e5}"
_ROUNDS = 5


def measure() -> Iterator[Row]:
    with TemporaryDirectory() as name:
        scratch = Path(name)
        run(scratch, "git", "clone", "--quiet", str(ROOT), "released")
        run(scratch / "released", "git", "checkout", "--quiet", RELEASED)
        old, new = (partial(_fresh, scratch, clone) for clone in (scratch / "released", ROOT))
        two, small = ("--cores", "2"), ("--cores", "1", "--config", SMALL)
        for version in (old, new):  # the set-up, and the caches that outlast a folder
            version("--config", SMALL)
        released, ours, cold, alone, outlook = in_turn(
            _ROUNDS,
            partial(old, *two),
            partial(new, *two),
            partial(new, *two, cache="emptied"),
            partial(new, "--cores", "1"),
            partial(new, "outlook", *two),
        )
        yield row("Default run on two cores", ours, "s")
        yield row("Default run / release 0.1's", ours / released, at_most=0.65)
        yield row("The same, with nothing compiled on this machine", cold / released, at_most=0.65)
        yield row("Default run, one core / two cores", alone / ours, at_least=1.8)
        yield row("Outlook / default run", outlook / ours, at_most=2)
        released, ours = in_turn(_ROUNDS, partial(old, *small), partial(new, *small))
        yield row("Small run on one core", ours, "s")
        yield row("Small run / release 0.1's", ours / released, at_most=0.75)


def _fresh(scratch: Path, clone: Path, *arguments: str, cache: str = "kept") -> None:
    for folder in ("work", "emptied"):
        shutil.rmtree(scratch / folder, ignore_errors=True)
    environment = ("env", f"XDG_CACHE_HOME={scratch / cache}")
    run(scratch, *environment, str(clone / "run"), *arguments, "-d", str(scratch / "work"))
