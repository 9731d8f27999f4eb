"""Cluster jobs outlive a head process that dies. The next run waits, and keeps their work."""

import json
import shlex
import shutil
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress

from nested_resetting.orchestration.environment import STATE

_LEDGER = STATE / "submitted.jsonl"
_LONGEST_PAUSE = 30  # seconds
_SLURM = "sh -c 'squeue -h -j \"$1\" -o running 2>&1' status"


def note_submission(job_id: str, status_command: str | None) -> None:
    """Without a command that tells a job's state, SLURM is asked, if there is one."""
    command = status_command or (_SLURM if shutil.which("squeue") else None)
    with suppress(OSError), _LEDGER.open("a") as ledger:
        print(json.dumps([job_id, command]), file=ledger)


def wait_for_orphans(say: Callable[[str], None]) -> None:
    submitted = _submitted()
    if unseen := [job for job, command in submitted.items() if not command]:
        say(f"No status command tells whether these jobs still run: {_listed(unseen)}.")
    alive = [job for job, command in submitted.items() if command and _runs(job, command)]
    pause = 1.0
    if alive:
        say(f"Waiting for an earlier run's jobs to end or be cancelled: {_listed(alive)}.")
    while alive:
        time.sleep(pause := min(1.3 * pause, _LONGEST_PAUSE))
        while alive and not _runs(alive[-1], submitted[alive[-1]]):
            alive.pop()
    forget_submissions()


def forget_submissions() -> None:
    _LEDGER.unlink(missing_ok=True)


def _submitted() -> dict[str, str]:
    submitted: dict[str, str] = {}
    with suppress(OSError, ValueError):  # the last line may be cut short
        for line in _LEDGER.read_text().splitlines():
            submitted.update([json.loads(line)])
    return submitted


def _runs(job: str, command: str) -> bool:
    """A controller that does not answer may still have the job."""
    asked = subprocess.run(
        f"{command} {shlex.quote(job)}", shell=True, capture_output=True, text=True
    )
    return any(word in asked.stdout for word in ("running", "Unable to contact", "timed out"))


def _listed(jobs: list[str]) -> str:
    return ", ".join(jobs[:8]) + f" and {len(jobs) - 8:,} more" * (len(jobs) > 8)
