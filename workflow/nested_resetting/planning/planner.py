"""From a rule's call to the inputs of its jobs, so that Snakemake runs just what no longer fits.

A job's first input is its task. If the stamps vouch for the task, the file is marked as ancient.
If they do not, it is written anew, and so is newer than the outputs. That holds under every
--rerun-triggers, and without `.snakemake`.
"""

import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.fingerprint import fingerprint
from nested_resetting.planning.handover import JOURNAL_VARIABLE, Planned, note_in_journal
from nested_resetting.planning.host import Host, refusing
from nested_resetting.planning.stamps import Stamps, write_json
from nested_resetting.planning.tasks import Task

_FOLDER = "results/.tasks"


@dataclass(frozen=True)
class Call:
    """What one job is to do. `Task` explains the fields that the two share."""

    step: str
    function: str
    arguments: Mapping[str, Any] = field(default_factory=dict)
    reads: Mapping[str, Any] = field(default_factory=dict)
    user_files: Mapping[str, str] = field(default_factory=dict)
    seconds: float | None = None  # of a simulation by seed
    notice: str = ""  # what the user should know, if this job is among those asked for


class Planner:
    """`ancient` is Snakemake's. `results` gives that folder, with a module's prefix."""

    def __init__(
        self, host: Host, ancient: Callable[[str], Any], results: Callable[[], Path]
    ) -> None:
        self._host, self._ancient, self._results = host, ancient, results
        self._journal = os.environ.get(JOURNAL_VARIABLE) if host.is_head else None
        self._planned: dict[str, tuple[Task, bool]] = {}  # by digest, with whether it fits
        self._rules: Counter[str] = Counter()
        self._noticed = {""}

    def inputs(self, name: str, call_for: Callable[[Any], Call]) -> Callable[[Any], list[Any]]:
        """An input function. Rules that share a `name` are told apart by their order."""
        self._rules[name] += 1
        rule = self._rules[name]

        def of_job(wildcards: Any) -> list[Any]:
            with refusing():
                return self._inputs(call_for(wildcards), rule, dict(wildcards.items()))

        return of_job

    @cached_property
    def outdated(self) -> list[Task]:
        """The planned tasks that the results do not fit, as they stand when first asked."""
        stamps = Stamps(self._stamps.folder)
        return [task for task, _ in self._planned.values() if not stamps.vouch_for(task.digest)]

    def require_current_results(self) -> None:
        """A report states the settings of its own command line, so the data must be theirs."""
        if any(task.step != "require" for task in self.outdated):
            sys.exit(
                "Error: the results on disk were made with other settings or code than this "
                "report would state. Give the --config and --configfile that made them, or add "
                "--report-after-run to bring them up to date."
            )

    def _inputs(self, call: Call, rule: int, wildcards: dict[str, str]) -> list[Any]:
        reads = {name: _as_given(paths) for name, paths in call.reads.items()}
        user_files = {name: self._shortest(path) for name, path in call.user_files.items()}
        module = f"studies.{call.function.rpartition('.')[0]}"
        task = Task(
            step=call.step,
            function=call.function,
            arguments=dict(call.arguments),
            reads={name: _plain(paths) for name, paths in reads.items()},
            user_files=user_files,
            code=fingerprint(f"jobs.steps.{call.step}", module),
            job=f"{rule} {sorted(wildcards.items())}",
        )
        if task.digest not in self._planned:
            self._planned[task.digest] = task, self._plan(task, call)
        path = f"{_FOLDER}/{_file_of(task)}"
        inputs = [self._ancient(path) if self._planned[task.digest][1] else path]
        for paths in reads.values():
            inputs += [paths] if isinstance(paths, str) else paths
        # Snakemake would take braces for wildcards. The stamps follow such a file all the same.
        return inputs + [path for path in user_files.values() if "{" not in path]

    def _plan(self, task: Task, call: Call) -> bool:
        """Write the task's file as is needed, and return whether its outputs fit."""
        path, fits = (
            self._stamps.folder / _file_of(task),
            self._stamps.vouch_for(task.digest),
        )
        if not (fits and _holds(path, task)):
            # The time is in it because Snakemake overlooks a newer file whose content is the same.
            write_json(path, {"task": task.fields, "written": time.time_ns()})
            if not fits and path.stat().st_mtime <= self._newest_output:
                os.utime(path, (self._newest_output + 1, self._newest_output + 1))
        if self._host.is_head and call.notice not in self._noticed:
            self._noticed.add(call.notice)
            print(call.notice, file=sys.stderr)
        if self._journal:
            done = fits and all(map(os.path.exists, self._stamps.outputs_of(task.digest)))
            note_in_journal(self._journal, Planned(str(path), None if done else call.seconds))
        return fits

    def _shortest(self, path: str) -> str:
        """A file in the working folder is named from there, so that the folder can be moved."""
        inside = Path(path).is_relative_to(Path.cwd()) and not self._host.imports_us
        relative = os.path.relpath(path)
        return relative if inside and not relative.startswith("-") else path

    @cached_property
    def _stamps(self) -> Stamps:
        return Stamps(self._results() / ".tasks")

    @cached_property
    def _newest_output(self) -> float:
        """Files that came from a machine whose clock is ahead may be dated in the future."""
        results, dates = self._results(), [0.0]
        for top in (results, results.with_name("figures")) if self._host.is_head else ():
            for folder, folders, names in os.walk(top):
                folders[:] = [name for name in folders if not name.startswith(".")]
                paths = (Path(folder, name) for name in names if not name.startswith("."))
                dates += [path.lstat().st_mtime for path in paths]
        return max(dates)


def _file_of(task: Task) -> str:
    """Each has a folder of its own, since Snakemake lists a folder once and misses later files."""
    return f"{task.digest}/task.json"


def _as_given(paths: Any) -> Any:
    """The outputs of other rules stay as they are, since they know that they have their prefix."""
    return paths if isinstance(paths, str) else list(paths)


def _plain(paths: Any) -> str | list[str]:
    return str(paths) if isinstance(paths, str) else list(map(str, paths))


def _holds(path: Path, task: Task) -> bool:
    try:
        return Task.read(str(path)).digest == task.digest
    except (OSError, InputError):
        return False
