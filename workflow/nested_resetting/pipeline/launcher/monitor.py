"""Follow a run's jobs through their records, and report how far they have come."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from nested_resetting.pipeline.launcher.runs import Run
from nested_resetting.pipeline.planning.handover import Planned, read_journal
from nested_resetting.pipeline.records.record import RECORD, RUNNING
from nested_resetting.pipeline.records.tasks import read_json
from nested_resetting.progress import Reporter

_TICK = 0.5  # seconds
_ANY_JOB = 1.0  # seconds, roughly
_LINES = 10  # at most, if there is no bar


class Monitor:
    """The jobs of one run, which works in `folder`."""

    def __init__(self, run: Run, folder: Path) -> None:
        self._run, self._folder = run, folder
        self._begun = run.settings.stat().st_mtime  # by the clock of the file system
        self._has_bar = False

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Show a bar on a terminal, and otherwise a few lines."""
        ended = threading.Event()
        (thread := threading.Thread(target=self._follow, args=(ended,))).start()
        try:
            yield
        finally:
            ended.set()
            thread.join()

    def say(self, line: str) -> None:
        from_above = nullcontext()
        if self._has_bar:
            from tqdm import tqdm

            from_above = tqdm.external_write_mode(sys.stderr)
        with suppress(OSError), from_above:  # a closed terminal is no reason to stop the work
            print(line, file=sys.stderr, flush=True)

    def killed(self) -> list[Planned]:
        """The jobs that this run has begun, which have neither finished nor left a message."""
        jobs = read_journal(self._run.journal)
        return [job for job in jobs if self._note_of(job).get("run") == str(self._run.settings)]

    def _follow(self, ended: threading.Event) -> None:
        while not (waiting := [job for job in read_journal(self._run.journal) if job.is_due]):
            if ended.wait(_TICK):
                return
        total, pause, share = sum(map(_seconds_of, waiting)), _TICK, 0.0
        self._has_bar = sys.stderr.isatty()
        with suppress(OSError), closing(Reporter(bar=self._has_bar)) as report:
            while True:
                is_last, looked = ended.wait(pause), time.monotonic()
                waiting = [job for job in waiting if not self._date_of(job, RECORD)]
                before, share = share, max(share, 1 - sum(map(self._seconds_left, waiting)) / total)
                if self._has_bar or int(_LINES * before) < int(_LINES * share) < _LINES:
                    report.reach(share)
                pause = max(_TICK, 50 * (time.monotonic() - looked))  # a shared disk may be slow
                if is_last:
                    return

    def _seconds_left(self, job: Planned) -> float:
        """A running job counts with the share that it reports, or else with its time so far."""
        if not (date := self._date_of(job, RUNNING)):
            return _seconds_of(job)
        share = self._note_of(job).get("share")
        by_time = min(max(time.time() - date, 0) / _seconds_of(job), 0.9)
        return _seconds_of(job) * (1 - float(share or by_time))

    def _note_of(self, job: Planned) -> dict[str, Any]:
        return read_json((self._folder / job.task).with_name(RUNNING))

    def _date_of(self, job: Planned, name: str) -> float:
        """When this run wrote the job's file of this name, or 0 if it has not."""
        with suppress(OSError):
            date = (self._folder / job.task).with_name(name).stat().st_mtime
            return date if date >= self._begun else 0
        return 0


def _seconds_of(job: Planned) -> float:
    return _ANY_JOB + job.seconds
