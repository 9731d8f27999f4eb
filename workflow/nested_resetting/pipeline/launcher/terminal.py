"""One line of progress in place of Snakemake's account of each job, which its log file keeps.

Only lines that are known to be routine are held back, so whatever is new or wrong gets through.
"""

import re
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

from nested_resetting.errors import plural
from nested_resetting.pipeline.launcher.progress import Progress
from nested_resetting.pipeline.planning.handover import Planned

_ROUTINE = re.compile(
    r"\s*$| *\[\w{3} \w{3} +\d+ [\d:]+ \d+\]$|Using (profile|workflow specific|shell)|host: "
    r"|Assuming unrestricted|Building DAG|Provided (cores|res|remote)|Rules claiming|Select jobs"
    r"|Execute \d+ jobs|\d+ of \d+ steps|Complete log|Conda environments: ignored|Shutting down"
    r"|Activating conda|Exiting because a job|At least one job did|WorkflowError:$|RuleException:$"
    r"|CalledProcessError in|Command 'set -|Submitted (group )?job|Job \S+ has been submitted"
    r"|SLURM run ID|Config file .* is extended|Will exit after"
    r"|Elapsed time: "
)
# Each begins a block of indented lines, or else the table of jobs.
_JOB = re.compile(r"\s*(local)?rule \w+:$|(\[.*\] )?[Gg]roup job ")
_ERROR = re.compile(r"Error in (rule|group) ")
_KILLED = re.compile(r"(?:died with <Signals\.\w+: (\d+)>|non-zero exit status (1[3-9]\d))\.$")
_FINISHED = re.compile(r"Finished job(?:id:)? (\d+)")
_TOTAL = re.compile(r"total +(\d+)$")


class Terminal:
    """The user's view of Snakemake's output. If it is `filtering`, it hides routine lines."""

    def __init__(self, planned: Callable[[], list[Planned]], filtering: bool) -> None:
        self._planned, self._filtering = planned, filtering
        self._progress: Progress | None = None
        self._block, self._task, self._is_local = "", "", False
        self._errors: list[list[str]] = []
        self.has_planned = False

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._end_block()
        if self._progress:
            self._progress.close()

    def say(self, line: str) -> None:
        with suppress(OSError):  # a closed terminal is no reason to stop the work
            if self._progress:
                self._progress.clear()
            print(line, file=sys.stderr, flush=True)

    def take(self, line: str) -> None:
        self.has_planned |= line.startswith(("Job stats:", "Nothing to be done"))
        if not self._filtering or self._is_for_the_user(line):
            self.say(line)
        if (killed := _KILLED.search(line)) and (cause := _cause_of_death(killed)):
            self.say(cause)

    def _is_for_the_user(self, line: str) -> bool:
        if self._block == "table" or line.startswith("Job stats:"):
            self._in_table(line)
        elif _JOB.match(line):
            self._end_block()
            self._block, self._is_local = "job", line.startswith("local")
        elif line == "SNAKEMAKE":
            self._block = "header"
        elif _ERROR.match(line):
            self._end_block()
            self._block = "error"
            self._errors.append([line])
        elif self._block and line.startswith((" ", "=")):
            self._in_block(line)
        elif finished := _FINISHED.match(line):
            if self._progress:
                self._progress.finish(int(finished[1]))
        else:
            self._end_block()
            return not _ROUTINE.match(line)
        return False

    def _in_table(self, line: str) -> None:
        self._block = "table"
        if total := _TOTAL.match(line):
            self._block, jobs = "", int(total[1])
            self.say(f"Work ahead: {plural(jobs, 'job')}.")
            seconds = {each.task: each.seconds for each in self._planned()}
            self._progress = self._progress or Progress(jobs, seconds)

    def _in_block(self, line: str) -> None:
        key, _, value = line.strip().partition(": ")
        if self._block == "error":
            self._errors[-1] += [line] if key in ("message", "output", "log") else []
        elif key == "input":
            self._task = value.partition(".json")[0] + ".json"
        elif key == "jobid" and self._progress:
            self._progress.start(int(value), self._task, self._is_local)

    def _end_block(self) -> None:
        """Finish a block of output. An error is shown once, although Snakemake repeats it."""
        if self._block == "error" and self._errors.count(self._errors[-1]) == 1:
            self.say("\n".join(line for line in self._errors[-1] if not line.endswith(": None")))
        self._block = ""


def _cause_of_death(killed: re.Match[str]) -> str:
    """Explain the signal that has ended a job. A shell reports it as the status 128 + signal."""
    number = int(killed[1]) if killed[1] else int(killed[2]) - 128
    if number == signal.SIGKILL:
        return (
            "Error: a job was killed (SIGKILL). The usual cause is that memory ran out; use fewer "
            "--cores, or let one job hold smaller arrays."
        )
    is_asked_for = number in (signal.SIGINT, signal.SIGTERM) or number not in signal.valid_signals()
    return (
        "" if is_asked_for else f"Error: a job was ended by a signal: {signal.strsignal(number)}."
    )
