"""One line of progress in place of Snakemake's account of each job, which its log file keeps."""

import logging
import sys
import threading
import time
from collections.abc import Mapping
from typing import Any

from tqdm import tqdm

_LAYOUT = "{percentage:3.0f}% |{bar}| {desc}, {elapsed} so far, {remaining} left"
_TICK = 0.5  # seconds
_REPORTS = 10  # lines of progress, where there is no terminal
_REPEATED = ("CalledProcessError", "Exiting because a job", "Shutting down", "At least one job")


class Display(logging.Filter):
    """As a filter on Snakemake's messages, it learns of each job and lets only trouble through."""

    def __init__(self, silent: bool) -> None:
        super().__init__()
        self._silent = silent
        self._bar: Any = None
        self._seconds: Mapping[int, float] = {}
        self._running: dict[int, float] = {}
        self._failed: set[int] = set()
        self._finished, self._done, self._total = 0, 0.0, 1.0
        self._closed = threading.Event()

    def begin(self, seconds: Mapping[int, float]) -> None:
        """`seconds` estimates each job, by its id."""
        self._seconds, self._total = seconds, sum(seconds.values())
        if sys.stderr.isatty() and not self._silent:
            self._bar = tqdm(
                total=self._total, bar_format=_LAYOUT, smoothing=0, dynamic_ncols=True, leave=False
            )
            threading.Thread(target=self._tick, daemon=True).start()

    def close(self) -> None:
        self._closed.set()
        if self._bar is not None:
            self._bar.close()

    def filter(self, record: logging.LogRecord) -> bool:
        event, text = str(getattr(record, "event", "")), str(record.msg)
        if event == "job_info" and getattr(record, "local", True):
            self._running[vars(record)["jobid"]] = time.monotonic()
        if event == "job_finished":
            self._finish(vars(record)["job_id"])
        if event == "job_error":  # Snakemake tells of it again at the end
            self._running.pop(job := vars(record)["jobid"], None)
            if job in self._failed and "SLURM" not in text:
                return False
            self._failed.add(job)
        if any(words in text for words in _REPEATED):
            return False
        wanted = record.levelno >= logging.WARNING or text.startswith("Nothing to be done")
        if wanted and self._bar is not None:
            self._bar.clear()
        return wanted

    def _finish(self, job: int) -> None:
        before = int(_REPORTS * self._done / self._total)
        self._running.pop(job, None)
        self._finished, self._done = self._finished + 1, self._done + self._seconds.get(job, 0)
        share = self._done / self._total
        due = before < int(_REPORTS * share) and self._finished < len(self._seconds)
        if due and self._bar is None and not self._silent:
            print(f"{100 * share:3.0f} % done, {self._count()}", file=sys.stderr, flush=True)

    def _count(self) -> str:
        return f"{self._finished:,} of {len(self._seconds):,} jobs"

    def _tick(self) -> None:
        """A running job counts for the time that it has had, up to most of its estimate."""
        while not self._closed.wait(_TICK):
            now, running = time.monotonic(), list(self._running.items())
            begun = sum(min(now - start, 0.9 * self._seconds.get(job, 0)) for job, start in running)
            self._bar.n = min(max(self._bar.n, self._done + begun), self._total)
            self._bar.set_description_str(self._count())
