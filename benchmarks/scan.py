"""The processor time of a scan of many short simulations, beside that of a plain loop."""

import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.commands import WORKFLOW, run
from benchmarks.timing import Row, in_turn, row

POINTS, SEEDS, DRAWS = 50, 4, 10_000
_SCAN = f"""
simulation: {{seeds: 1..{SEEDS}}}
studies:
  gap:
    draws: {DRAWS}
    scan: {{reset_rate: {{from: 0.1, to: 10, points: {POINTS}, spacing: log}}}}
"""
_PLAIN = Path(__file__).with_name("plain_scan.py")
_ROUNDS = 3


def measure() -> Iterator[Row]:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run(folder, *WORKFLOW, "--new-study", "gap")
        with open(folder / "studies/gap/settings.yaml", "a", encoding="utf-8") as settings:
            settings.write("reset_rate: 1.0\n")
        (folder / "config.yaml").write_text(_SCAN, encoding="utf-8")

        def anew(*command: str) -> None:
            for name in ("results", "figures", ".snakemake"):
                shutil.rmtree(folder / name, ignore_errors=True)
            run(folder, *command)

        anew(*WORKFLOW, "gap")  # this first run fills the caches that lie outside the folder
        ours, plain = in_turn(
            _ROUNDS,
            lambda: anew(*WORKFLOW, "gap", "--cores", "2"),
            lambda: anew(sys.executable, str(_PLAIN), *map(str, (POINTS, SEEDS, DRAWS))),
            clock=_time_of_children,
        )
        yield row("The whole study, in processor time", ours, "s")
        yield row("The whole study / a plain loop", ours / plain)


def _time_of_children() -> float:
    return os.times().children_user + os.times().children_system
