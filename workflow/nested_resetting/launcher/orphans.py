"""Cluster jobs outlive a head process that dies. The next run waits, and keeps their work."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

_LONGEST_PAUSE = 30  # seconds
_SLURM = "sh -c 'squeue -h -j \"$1\" -o running 2>&1' status"
_SUBMITTED = re.compile(r"with (?:external jobid '(.+)'|SLURM jobid (\S+))")


def note_submission(ledger: Path, line: str, status_command: str | None) -> None:
    """If this line of Snakemake's tells of one. Without a status command, SLURM is asked."""
    if found := _SUBMITTED.search(line):
        command = status_command or (_SLURM if shutil.which("squeue") else None)
        with suppress(OSError), ledger.open("a") as file:
            print(json.dumps([found[1] or found[2], command]), file=file)


def wait_for(ledger: Path) -> None:
    submitted = _submitted(ledger)
    if unseen := [job for job, command in submitted.items() if not command]:
        _say("No status command tells whether these jobs still run", unseen)
    if alive := [job for job, command in submitted.items() if command and _runs(job, command)]:
        _say("Waiting for an earlier run's jobs to end or be cancelled", alive)
    pause = 1.0
    while alive:
        time.sleep(pause := min(1.3 * pause, _LONGEST_PAUSE))
        while alive and not _runs(alive[-1], submitted[alive[-1]]):
            alive.pop()


def _submitted(ledger: Path) -> dict[str, str]:
    submitted: dict[str, str] = {}
    with suppress(OSError, ValueError):  # the last line may be cut short
        for line in ledger.read_text().splitlines():
            submitted.update([json.loads(line)])
    return submitted


def _runs(job: str, command: str) -> bool:
    """A controller that does not answer may still have the job."""
    asked = subprocess.run(
        f"{command} {shlex.quote(job)}", shell=True, capture_output=True, text=True
    )
    return any(word in asked.stdout for word in ("running", "Unable to contact", "timed out"))


def _say(what: str, jobs: list[str]) -> None:
    more = f" and {len(jobs) - 8:,} more" if len(jobs) > 8 else ""
    print(f"{what}: {', '.join(jobs[:8])}{more}.", file=sys.stderr)
