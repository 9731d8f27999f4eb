"""Turn a rule's call into the inputs of its jobs, so that Snakemake runs just what is outdated.

A job's first input is its task. If the stamps show that the job's outputs are up to date, the task
is marked as ancient. Otherwise it is written anew, and so is newer than the outputs. That works
under every --rerun-triggers, and without `.snakemake`.
"""

import os
import shutil
import sys
import time
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError
from nested_resetting.fingerprint import files_in
from nested_resetting.pipeline.planning.command_line import command_line
from nested_resetting.pipeline.planning.cost import Cost
from nested_resetting.pipeline.planning.handover import JOURNAL_VARIABLE, Planned, note_in_journal
from nested_resetting.pipeline.planning.host import Host, refusing
from nested_resetting.pipeline.planning.stamps import Stamps, about_edited
from nested_resetting.pipeline.planning.tasks import digest_of, read_task, write_task

_FOLDER = "results/.tasks"
# Snakemake keeps these names of inputs for itself, and we keep "task".
_RESERVED = {*dir(list), "get", "items", "keys", "update", "size", "size_mb", "task"}


class Planner:
    """The planner of all jobs.

    `ancient` is Snakemake's function of that name. `results` returns the folder of results, with
    the prefix of a module if there is one. `faults` has the mistake of each study that cannot run.
    """

    def __init__(
        self,
        host: Host,
        ancient: Callable[[str], Any],
        results: Callable[[], Path],
        faults: Mapping[str, str],
    ) -> None:
        self._host, self._ancient, self._results = host, ancient, results
        self._faults = faults
        self._journal = os.environ.get(JOURNAL_VARIABLE) if host.is_head else None
        self._calls: dict[str, Call] = {}  # by digest
        self._is_current: dict[str, bool] = {}
        self._rules: Counter[str] = Counter()
        self._said = {""}

    def inputs(
        self,
        name: str,
        call_for: Callable[[Any], Call | None],
        cost_for: Callable[[Any], Cost | None] | None = None,
    ) -> Callable[[Any], dict[str, Any]]:
        """Make the input function of a rule, for Snakemake's `unpack`.

        Rules that share a `name` are told apart by their order. If `call_for` gives None, the job
        gets an input that cannot be made, and so Snakemake takes another rule for its outputs.

        Only the simulations by seed have a `cost_for`, which gives None if the cost is unknown.
        """
        self._rules[name] += 1
        rule = self._rules[name]

        def of_job(wildcards: Any) -> dict[str, Any]:
            with refusing():
                if (given := call_for(wildcards)) is None:
                    return {"task": f"{_FOLDER}/left to another rule"}
                if given.study in self._faults:
                    raise InputError(self._faults[given.study])
                reads = {name: _plain(paths, wildcards) for name, paths in given.reads.items()}
                call = replace(given, reads=reads, job=f"{rule} {sorted(wildcards.items())}")
                if (digest := digest_of(call)) not in self._calls:
                    self._calls[digest], self._is_current[digest] = call, self._plan(call, digest)
                    self._note(digest, cost_for and (cost_for(wildcards) or Cost(0)))
            task = f"{_FOLDER}/{_file_of(digest)}"
            files = {name: _as_given(paths) for name, paths in given.reads.items()}
            files |= self._data_files(call)
            return {"task": self._ancient(task) if self._is_current[digest] else task} | {
                _input_name(name): paths for name, paths in files.items()
            }

        return of_job

    def call_of(self, inputs: Any) -> Call:
        """The call of the job that has these inputs."""
        return self._calls[Path(inputs.task).parent.name]

    def command(self, inputs: Any) -> str:
        """The shell command of the job that has these inputs, up to its outputs and its log."""
        call = self.call_of(inputs)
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
        stamps = Stamps(self._stamps.folder, self._project)  # jobs may have run since the planning
        digests = [digest for digest, call in self._calls.items() if call.step != "require"]
        return not all(map(stamps.is_current, digests))

    def _plan(self, call: Call, digest: str) -> bool:
        """Write the task's file if needed, and return whether the outputs are up to date."""
        path, forced = self._stamps.folder / _file_of(digest), self._host.forced
        if not self._host.is_head:
            # A cluster's node runs its job in any case, and its clock must not date the task.
            if not path.exists():
                write_task(path, call, [])
            return True
        self._host.refuse_touching()
        self._require_inputs(call)
        if not self._is_current:  # this is the first job that is planned
            self._rescue_edited_tables()
        is_current = self._stamps.is_current(digest)
        if not (is_current and _holds(path, digest, forced)):
            write_task(path, call, forced)
            if not is_current and path.stat().st_mtime <= self._newest_output:
                os.utime(path, (self._newest_output + 1, self._newest_output + 1))
        self._say(call.notice)
        return is_current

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
        if call.step == "pool":  # it reads up to thousands of seeds, and a rule makes them all
            return
        for paths in call.reads.values():
            for path in [paths] if isinstance(paths, str) else paths:
                places = (path, str(self._results().parent / path))  # a module may add a prefix
                if not any(os.path.exists(at) or self._host.has_rule_for(at) for at in places):
                    raise InputError(f"{call.function} reads {path}, but no rule makes that file")

    def _rescue_edited_tables(self) -> None:
        """Keep a copy of each edited table, since Snakemake deletes it if its job runs again."""
        tables = (path for path in files_in(self._results()) if path.suffix == ".csv")
        for table in self._stamps.edited_tables(sorted(map(str, tables))):
            copy = f"{table}.edited-{self._stamps.content(table):.6}"
            shutil.copyfile(table, copy)
            self._say(f"Warning: {about_edited([table])} Your version is also kept as {copy}.")

    def _note(self, digest: str, cost: Cost | None) -> None:
        """Tell the launcher of a planned job."""
        if self._journal:
            outputs = self._stamps.outputs_of(digest) if self._is_current[digest] else []
            planned = Planned(
                task=str(self._stamps.folder / _file_of(digest)),
                seconds=cost.seconds if cost else None,
                urgency=0 if not outputs else 2 if all(map(os.path.exists, outputs)) else 1,
            )
            note_in_journal(self._journal, planned)

    def _say(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            print(text, file=sys.stderr)

    def _data_files(self, call: Call) -> dict[str, str]:
        """The user's data files that Snakemake can take as inputs. The receipts track them all.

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
    def _stamps(self) -> Stamps:
        return Stamps(self._results() / ".tasks", self._project)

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


def _holds(path: Path, digest: str, forced: list[str]) -> bool:
    with suppress(InputError):
        call, was_forced = read_task(path)
        return digest_of(call) == digest and was_forced == forced
    return False
