"""How far a run has come: a bar with the time left, or about ten lines if there is no terminal."""

import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

_LAYOUT = "{percentage:3.0f}% |{bar}| {desc}, {elapsed} so far, {remaining} left"
_TICK = 0.5  # seconds
_REPORTS = 10
_ANY_JOB = 1.0  # seconds, roughly


class Progress:
    """The progress of a run. `seconds` has the estimated time of each simulation, by its task."""

    def __init__(self, jobs: int, seconds: Mapping[str, float]) -> None:
        self._jobs, self._by_task = jobs, seconds
        self._total = _ANY_JOB * jobs + sum(seconds.values())
        self._seconds: dict[int, float] = {}
        self._running: dict[int, float] = {}
        self._finished, self._done = 0, 0.0
        self._closed = threading.Event()
        self._bar: Any = None
        if sys.stderr.isatty():
            from tqdm import tqdm  # slow to load, and of no use without a terminal

            self._bar = tqdm(
                total=self._total, bar_format=_LAYOUT, smoothing=0, dynamic_ncols=True, leave=False
            )
            threading.Thread(target=self._tick, daemon=True).start()

    def start(self, job: int, task: str, is_local: bool) -> None:
        """Note that a job has started. A cluster job may be queued, so it counts at its end."""
        self._seconds[job] = _ANY_JOB + self._by_task.get(task, 0)
        if is_local:
            self._running[job] = time.monotonic()

    def finish(self, job: int) -> None:
        before = int(_REPORTS * self._done / self._total)
        self._running.pop(job, None)
        self._finished += 1
        self._done += self._seconds.get(job, _ANY_JOB)
        share = self._done / self._total
        if before < int(_REPORTS * share) and self._finished < self._jobs and self._bar is None:
            with suppress(OSError):
                print(f"{100 * share:3.0f} % done, {self._count()}", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._bar is not None:
            self._bar.clear()

    def close(self) -> None:
        self._closed.set()
        if self._bar is not None:
            self._bar.close()

    def _count(self) -> str:
        return f"{self._finished:,} of {self._jobs:,} jobs"

    def _tick(self) -> None:
        """Update the display. A running job counts with its time so far, within its estimate."""
        while not self._closed.wait(_TICK):
            now, running = time.monotonic(), list(self._running.items())
            begun = sum(min(now - start, 0.9 * self._seconds[job]) for job, start in running)
            self._bar.n = min(max(self._bar.n, self._done + begun), self._total)
            self._bar.set_description_str(self._count())
