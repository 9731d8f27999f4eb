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
_COMPLAINT = re.compile("error|not found|Unable to contact", re.IGNORECASE)
_SUBMITTED = re.compile(r"with (?:external jobid '(.+)'|SLURM jobid (\S+))")


def note_submission(ledger: Path, line: str, status_command: str | None) -> None:
    """Note a job that this line of Snakemake's output submits, and how to ask for its status."""
    if found := _SUBMITTED.search(line):
        command = status_command or (_SLURM if shutil.which("squeue") else None)
        with suppress(OSError), ledger.open("a") as file:
            print(json.dumps([found[1] or found[2], command]), file=file)


def wait_for(ledger: Path) -> None:
    """Wait for the jobs that are known to run. A job whose status is unknown is not waited for."""
    submitted = _submitted(ledger)
    answers: dict[str, bool | None] = {}
    silent = set()  # the commands that have failed, each of which may take a minute to do so
    for job, command in submitted.items():
        answers[job] = None if command in silent else _runs(job, command)
        if answers[job] is None:
            silent.add(command)
    if unknown := [job for job, answer in answers.items() if answer is None]:
        _say("Going on without knowing whether an earlier run's jobs have ended", unknown)
    if alive := [job for job, answer in answers.items() if answer]:
        _say("Waiting for an earlier run's jobs to end or be cancelled", alive)
    pause = 1.0
    while alive:
        time.sleep(pause := min(1.3 * pause, _LONGEST_PAUSE))
        while alive and not _runs(alive[-1], submitted[alive[-1]]):
            alive.pop()


def _submitted(ledger: Path) -> dict[str, str | None]:
    submitted: dict[str, str | None] = {}
    with suppress(OSError, ValueError):  # the last line may be cut short
        for line in ledger.read_text().splitlines():
            submitted.update([json.loads(line)])
    return submitted


def _runs(job: str, command: str | None) -> bool | None:
    """Whether the scheduler still has the job, or None if that cannot be learnt."""
    if not command or ("squeue" in command and not shutil.which("squeue")):
        return None
    asked = subprocess.run(
        f"{command} {shlex.quote(job)}", shell=True, capture_output=True, text=True
    )
    if "Invalid job id" in asked.stdout + asked.stderr:
        return False
    if asked.returncode or _COMPLAINT.search(asked.stdout + asked.stderr):
        return None
    return "running" in asked.stdout


def _say(what: str, jobs: list[str]) -> None:
    more = f" and {len(jobs) - 8:,} more" if len(jobs) > 8 else ""
    print(f"{what}: {', '.join(jobs[:8])}{more}.", file=sys.stderr)
