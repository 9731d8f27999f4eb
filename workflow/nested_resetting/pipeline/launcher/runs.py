"""Recognise the lock that a killed run has left, so that the next run can release it.

A run notes which lock files are its own. No others are ever removed, since another workflow may
share the folder.
"""

import json
import os
import shutil
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from nested_resetting.pipeline.launcher.liveness import has_ended, sign
from nested_resetting.pipeline.places import STATE
from nested_resetting.pipeline.planning.handover import Planned, read_journal
from nested_resetting.pipeline.records.tasks import write_json

_RUNS = STATE / "runs"


class Entry:
    """The folder of one run's own files."""

    def __init__(self, working_folder: Path, name: str) -> None:
        self._folder, self._locks = (
            working_folder / _RUNS / name,
            working_folder / ".snakemake/locks",
        )
        self.signature, self.journal, self.ledger, self._own_locks = (
            self._folder / f"{part}.json" for part in ("signature", "journal", "submitted", "locks")
        )
        self.settings = self._folder / "settings.pickle"
        self._earlier = self._lock_dates()
        self.descriptor = -1
        self.is_needed = False  # after the run has ended, by the one that takes over

    def planned(self) -> list[Planned]:
        return read_journal(self.journal)

    def note_locks(self) -> None:
        """Record which of Snakemake's lock files belong to this run.

        They are a new lock that lists this run's tasks as inputs, and the next lock on outputs.
        """
        if self._own_locks.exists():
            return
        new = dict(self._lock_dates().items() - self._earlier.items())
        for inputs in filter(self._holds_our_tasks, new):
            later = [name for name in new if ".output." in name and new[name] >= new[inputs]]
            if outputs := min(later, key=new.__getitem__, default=None):
                write_json(self._own_locks, {name: new[name] for name in (inputs, outputs)})

    @property
    def has_locks(self) -> bool:
        return bool(self._remaining_locks())

    def release_locks(self) -> bool:
        """Remove this run's lock files, and return whether there were any."""
        for name in (remaining := self._remaining_locks()):
            (self._locks / name).unlink(missing_ok=True)
        return bool(remaining)

    def remove(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _holds_our_tasks(self, name: str) -> bool:
        with suppress(OSError):
            inputs = (self._locks / name).read_text(errors="replace").splitlines()
            tasks = {path for path in inputs if path.endswith("/task.json")}
            return bool(tasks) and tasks <= {each.task for each in self.planned()}
        return False

    def _remaining_locks(self) -> list[str]:
        with suppress(OSError, ValueError):
            own = json.loads(self._own_locks.read_text())
            return [name for name, _ in own.items() & self._lock_dates().items()]
        return []

    def _lock_dates(self) -> dict[str, int]:
        """The dates of the lock files. Snakemake may remove any of them, or their folder, now."""
        names, dates = [], {}
        with suppress(FileNotFoundError):
            names = [name for name in os.listdir(self._locks) if name.endswith(".lock")]
        for name in names:
            with suppress(FileNotFoundError):
                dates[name] = (self._locks / name).stat().st_mtime_ns
        return dates


@contextmanager
def signed_in(working_folder: Path) -> Iterator[Entry]:
    entry = Entry(working_folder, f"{socket.gethostname()}-{os.getpid()}-{time.time_ns()}")
    entry.signature.parent.mkdir(parents=True)
    try:
        with entry.signature.open("w") as file:
            sign(file)
            entry.descriptor = file.fileno()
            yield entry
    finally:
        if not entry.is_needed:
            entry.remove()


def abandoned(working_folder: Path) -> list[Entry]:
    """The entries of the runs in this folder that have certainly died."""
    entries = (Entry(working_folder, path.name) for path in (working_folder / _RUNS).glob("*"))
    return [entry for entry in entries if has_ended(entry.signature)]
