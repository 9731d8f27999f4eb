"""Give each run a folder for its own files, and unlock the working folder after a killed run."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import mkdtemp

from nested_resetting.pipeline.places import STATE
from nested_resetting.pipeline.planning.presence import Presence


class Run:
    """The files by which one run's launcher and rules talk. A killed run leaves them behind."""

    def __init__(self, runs: Path) -> None:
        runs.mkdir(parents=True, exist_ok=True)
        self.folder = Path(mkdtemp(dir=runs))
        self.settings, self.journal = self.folder / "settings.pickle", self.folder / "journal.json"
        self.was_killed = False


@contextmanager
def new_run(working_folder: Path, is_dry: bool) -> Iterator[Run]:
    runs = working_folder / STATE / "runs"
    with Presence(working_folder) as presence:
        if not is_dry and presence.is_alone() and (dead := list(runs.glob("*"))):
            _unlock(working_folder, dead[0])
            for folder in dead:
                shutil.rmtree(folder, ignore_errors=True)
        presence.announce()
        run = Run(runs)
        try:
            yield run
        finally:
            if not run.was_killed:
                shutil.rmtree(run.folder, ignore_errors=True)


def _unlock(working_folder: Path, scratch: Path) -> None:
    """Run Snakemake's --unlock. An empty workflow does for that, and is quick to read."""
    (scratch / "Snakefile").write_text("rule nothing:\n    input: []\n")
    command = [sys.executable, "-m", "snakemake", "--unlock", "--directory", str(working_folder)]
    plain = {name: value for name, value in os.environ.items() if name != "SNAKEMAKE_PROFILE"}
    if not subprocess.run(command, cwd=scratch, env=plain, capture_output=True).returncode:
        print("Released the lock of a run that was killed.", file=sys.stderr)
