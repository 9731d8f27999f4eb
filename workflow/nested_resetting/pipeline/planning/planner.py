"""Turn a rule's call into the inputs of its jobs, so that Snakemake runs just what is outdated.

A job's first input is its task. If the job's record holds, the task is marked as ancient. Otherwise
it is written anew, and so is newer than the outputs. That works under every --rerun-triggers, and
without `.snakemake`.
"""

import os
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError
from nested_resetting.pipeline.planning.announcement import Announcement
from nested_resetting.pipeline.planning.command_line import command_line
from nested_resetting.pipeline.planning.ending import Ending
from nested_resetting.pipeline.planning.handover import Journal
from nested_resetting.pipeline.planning.host import Host, refusing
from nested_resetting.pipeline.planning.presence import Presence
from nested_resetting.pipeline.records.digests import files_in, fingerprint, joined
from nested_resetting.pipeline.records.record import Records
from nested_resetting.pipeline.records.store import Store
from nested_resetting.pipeline.records.tasks import Task, seed_files, stored_calls

_FOLDER = "results/.tasks"
# Every simulation of a study waits for this file, which the trial of --keep-simulations writes.
TRIAL = _FOLDER + "/trial-{name}/done"
# Snakemake keeps these names of inputs for itself, and we keep the last two.
_RESERVED = {*dir(list), "get", "items", "keys", "update", "size", "size_mb", "task", "trial"}


class Planner:
    """The planner of all jobs.

    Args:
        ancient: Snakemake's function of that name.
        unpack: Likewise.
        results: Returns the folder of results, with the prefix of a module if there is one.
        faults: The mistake of each study that cannot run.
        places: The folders within `results` that belong to one study each.
        environments: The files that define the conda environments.
        seconds_for: Gives the estimated time of the simulation at a path, or 0.
    """

    def __init__(
        self,
        host: Host,
        ancient: Callable[[str], Any],
        unpack: Callable[[Any], Any],
        results: Callable[[], Path],
        faults: Mapping[str, str],
        places: Iterable[str],
        environments: Iterable[Path],
        seconds_for: Callable[[str], float],
    ) -> None:
        self._host, self._ancient, self._unpack, self._results = host, ancient, unpack, results
        self._faults, self._seconds_for = faults, seconds_for
        self._environment = joined(map(fingerprint, environments)) if host.uses_conda else ""
        self._journal = Journal()
        self._tasks: dict[str, Task] = {}  # by digest
        self._is_current: dict[str, bool] = {}
        self._said, self._has_begun = {""}, False
        self.ending = Ending(places)

    def inputs(self, call_for: Callable[[Any], Call | None]) -> Any:
        """Make the named inputs of a rule whose jobs make the call `call_for(wildcards)`.

        If that gives None, the job gets an input that cannot be made, and so Snakemake takes
        another rule for its outputs.
        """

        def of_job(wildcards: Any) -> dict[str, Any]:
            with refusing():
                if (given := call_for(wildcards)) is None:
                    return {"task": f"{_FOLDER}/left to another rule"}
                if given.study in self._faults:
                    raise InputError(self._faults[given.study])
                reads = {name: _plain(paths, wildcards) for name, paths in given.reads.items()}
                paths = self._host.outputs_of(inputs, wildcards)
                outputs = [self._records.output_key(path).partition(":")[2] for path in paths]
                call = replace(given, reads=reads)
                task = Task(call, outputs, self._environment, self._host.forced)
                if (digest := task.digest) not in self._tasks:
                    self._tasks[digest], self._is_current[digest] = task, self._plan(task, paths)
            file = f"{_FOLDER}/{_file_of(digest)}"
            own = {"task": self._ancient(file) if self._is_current[digest] else file}
            if call.step in ("simulate", "simulate_many"):
                own["trial"] = self._trial_of(call.study)
            files = {name: _as_given(paths) for name, paths in given.reads.items()}
            files |= self._data_files(call)
            return own | {_input_name(name): paths for name, paths in files.items()}

        inputs = self._unpack(of_job)
        return inputs

    def call_of(self, inputs: Any) -> Call:
        """The call of the job that has these inputs."""
        return self._tasks[Path(inputs.task).parent.name].call

    def command(self, inputs: Any) -> str:
        """The shell command of the job that has these inputs, up to its outputs and its log."""
        call = (task := self._tasks[Path(inputs.task).parent.name]).call
        if self._has_begun and self._host.runs_jobs:
            # Snakemake asks again as the job starts, and a file may have been edited meanwhile.
            self._make_way(task, [self._records.placed(path) for path in task.outputs])
            self._announce()
        files = {name: inputs[_input_name(name)] for name in call.reads}
        return command_line(self._host.python, call, files, inputs.task, self._project)

    def require_current_results(self) -> None:
        """Refuse to write a report unless the results have the settings that it states."""
        if self._has_outdated_results:
            sys.exit(
                "Error: the results on disk were made with other settings or code than this "
                "report would state. Give the --config and --configfile that made them, or add "
                "--report-after-run to bring them up to date."
            )

    @cached_property
    def _has_outdated_results(self) -> bool:
        records = Records(self._results(), self._project)  # jobs may have run since the planning
        digests = [key for key, task in self._tasks.items() if task.call.step != "require"]
        return not all(map(records.is_current, digests))

    def _plan(self, task: Task, outputs: list[str]) -> bool:
        """Write the task's file if needed, and return whether the outputs are up to date."""
        path = self._records.folder / _file_of(task.digest)
        if not self._host.is_head:
            # A cluster's node runs its job in any case, and its clock must not date the task.
            if not path.exists():
                replace(task, forced=[]).write(path)
            return True
        self._host.refuse_touching()
        self._require_inputs(task.call)
        is_current = task.call.step != "keep" and self._records.is_current(task.digest)
        # A job whose record holds may run too, and its simulation may be missing from the store.
        simulations = [path for path in outputs if path.endswith(".h5")]
        self._make_way(task, simulations if is_current else outputs, is_current)
        if task.call.step == "simulate_many" and not is_current:
            points = stored_calls(task.call, outputs).items()
            for seed in (file for point in points for file in seed_files(*point)):
                self._announcement.note_saved(seed, self._store.rescue(seed, self._host.is_dry))
        if not (is_current and task.is_written(path)):
            task.write(path)
            if not is_current and path.stat().st_mtime <= self._newest_output:
                os.utime(path, (self._newest_output + 1, self._newest_output + 1))
        self._say(task.call.notice)
        seconds = self._announcement.add(task, is_current)
        self._host.after_planning(self._finish_planning)
        self.ending.add(task, self._records, is_current)
        self._journal.add(task, path, seconds, is_current)
        return is_current

    def _make_way(self, task: Task, paths: list[str], is_current: bool = False) -> None:
        """Keep the files that no record knows, since Snakemake deletes a job's outputs first."""
        for path in filter(os.path.exists, paths if task.call.step != "keep" else ()):
            self._store.let_replace(path)
            if not is_current:
                self._announcement.note_saved(path, self._store.rescue(path, self._host.is_dry))
            elif os.stat(path).st_nlink == 1:
                self._store.rescue(path, self._host.is_dry)

    def _finish_planning(self) -> None:
        if not self._has_begun:
            self._records.save_digests()
            if self._host.runs_jobs:
                self._presence = Presence(Path())
                self._presence.announce()
        self._has_begun = True
        self._announce()
        self._journal.write()

    def _announce(self) -> None:
        for line in self._announcement.lines(self._host.is_dry, self._host.keeps_simulations):
            sys.stderr.write(f"{line}\n")  # in one piece, since Snakemake logs from another thread

    def _trial_of(self, study: str) -> Any:
        """The input that holds a simulation back. It is always there, so no job's inputs change."""
        if not (file := self._results().parent / (path := TRIAL.format(name=study))).exists():
            file.parent.mkdir(parents=True, exist_ok=True)
            file.touch()
            os.utime(file, (1, 1))  # any task is newer
        return path if self._host.keeps_simulations else self._ancient(path)

    def _require_inputs(self, call: Call) -> None:
        """Refuse a job that lacks an input. Snakemake would take its old outputs without a word."""
        for path in call.data_files.values():
            if not (self._project / path).exists():
                raise InputError(f"{call.function} needs the data file {path}, which is missing")
            if self._results().resolve().is_relative_to((self._project / path).resolve()):
                raise InputError(
                    f"{call.function} takes the folder {path} as its data, but the results are "
                    "written into that folder; give the data a folder of its own"
                )
            # The digest of a large file is remembered, so that not every job has to work it out.
            self._records.digest(self._records.key(os.path.abspath(self._project / path)))
        if call.step == "pool":  # it reads up to thousands of seeds, and a rule makes them all
            return
        for path in call.files_read:
            places = (path, str(self._results().parent / path))  # a module may add a prefix
            if not any(os.path.exists(at) or self._host.has_rule_for(at) for at in places):
                raise InputError(f"{call.function} reads {path}, but no rule makes that file")

    def _say(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            print(text, file=sys.stderr)

    def _data_files(self, call: Call) -> dict[str, str]:
        """The user's data files that Snakemake can take as inputs. The records track them all.

        Snakemake would read { and < in a name as its own syntax, and refuse a date in the future.
        """
        base = self._project.absolute() if self._host.imports_us else self._project  # no prefix
        paths = {name: base / path for name, path in call.data_files.items() if name.isidentifier()}
        return {
            name: str(path)
            for name, path in paths.items()
            if not {*"{}<>"} & {*str(path)}
            and not path.is_dir()
            and not (path.exists() and path.stat().st_mtime > time.time())
        }

    @cached_property
    def _project(self) -> Path:
        """The user's project. The working folder is named ".", so that it can be moved."""
        return Path() if self._host.project == Path.cwd() else self._host.project

    @cached_property
    def _records(self) -> Records:
        return Records(self._results(), self._project)

    @cached_property
    def _store(self) -> Store:
        return Store(self._records)

    @cached_property
    def _announcement(self) -> Announcement:
        return Announcement(self._store, self._seconds_for)

    @cached_property
    def _newest_output(self) -> float:
        """The latest date of any output. It may lie in the future, if a clock was ahead."""
        results = self._results()
        paths = [*files_in(results), *files_in(results.with_name("figures"))]
        return max((path.lstat().st_mtime for path in paths), default=0.0)


def _file_of(digest: str) -> str:
    """The path of a task within the folder of tasks.

    Each task has a folder of its own, since Snakemake lists a folder only once and would miss files
    that are added later.
    """
    return f"{digest}/task.json"


def _input_name(name: str) -> str:
    return f"{name}_" if name in _RESERVED or name.startswith("size_") else name


def _as_given(paths: Any) -> Any:
    """An entry of `reads` as a path or a list of paths, for Snakemake.

    The paths stay the same objects, since another rule's outputs know that they have their prefix.
    """
    return paths if isinstance(paths, str) else list(paths)


def _plain(paths: Any, wildcards: Any) -> Any:
    """An entry of `reads` as plain data, with the job's wildcards filled in."""
    if isinstance(paths, Mapping):
        return dict(paths)
    if isinstance(paths, str):
        return str(paths).format_map(dict(wildcards.items()))
    return [_plain(path, wildcards) for path in paths]
