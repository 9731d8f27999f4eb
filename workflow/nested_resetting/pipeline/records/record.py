"""The record that a job leaves, and the one test of whether a record still holds.

A record has a digest for each thing that the job used, under a key such as these:

    library:exact/one_particle.py    a file of this package
    project:data/rates.csv           a file, a folder or a pattern within the user's project
    work:rates.csv                   the same within the working folder, if that is another one
    outside:/data/a.csv//../a.csv    any other file, by its whole path and as seen from the project
    output:results/gap/pooled.h5     an output of a job
    package:numpy                    the version of an installed package
    variable:NOISE                   the value of an environment variable
    program:mine                     the file that the PATH gives for this name

So a record depends neither on dates nor on `.snakemake`, and it survives a move of the project.
"""

import os
import shutil
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.pipeline.places import PACKAGE, SETTINGS_VARIABLE, STATE
from nested_resetting.pipeline.records import digests, packages
from nested_resetting.pipeline.records.digests import MISSING, fingerprint, joined
from nested_resetting.pipeline.records.tasks import read_json, write_json

_DIGESTS = STATE / "digests.json"
RECORD, RUNNING = "record.json", "running"  # the files that a job leaves beside its task


@dataclass(frozen=True)
class Record:
    """What a job, or one simulation within a job, was asked for, used and made.

    Attributes:
        call: The fields of its `Call`.
        used: The digest of each thing that it used, by key.
        outputs: Likewise for the files that it made.
        label: The parameters of its data, and under "versions" what made them.
        environment: That of its `Task`.
        sites: The folders of the job's packages, if the job ran in a conda environment.
        seconds: The time that a simulation took.
        pooled: For a pooled file, the digest of each seed's file.
        kept: Whether other code made the file, and --keep-simulations has kept it.
    """

    call: dict[str, Any]
    used: dict[str, str]
    label: dict[str, Any]
    outputs: dict[str, str] = field(default_factory=dict)
    environment: str = ""
    sites: list[str] | None = None
    seconds: float = 0.0
    pooled: list[str] = field(default_factory=list)
    kept: bool = False
    made: float = field(default_factory=time.time)

    @classmethod
    def read(cls, path: Path) -> "Record | None":
        with suppress(TypeError):
            return cls(**read_json(path))
        return None


class Records:
    """The jobs' records within `results`, and the present state of all that they name.

    `project` is the folder that holds the user's studies. What has been read is remembered, so a
    later look at the files needs a new object.
    """

    def __init__(self, results: Path, project: Path) -> None:
        self.results, self.project = results, os.path.abspath(project)
        self.folder, self._top = results / ".tasks", str(results.parent)
        roots = {"library": str(PACKAGE), "project": self.project, "work": os.getcwd()}
        innermost_first = sorted(roots, key=lambda kind: -len(roots[kind]))
        self._roots = {kind: os.path.join(roots[kind], "") for kind in innermost_first}
        self._sites, self._variables = packages.own_sites(), dict(os.environ)
        self._digests: dict[str, str] = {}
        self._records: dict[str, Record | None] = {}
        self._loaded = read_json(_DIGESTS)
        digests.remembered |= self._loaded

    def changes(self, record: Record, sites: Iterable[str] | None = None) -> list[str]:
        """The keys of all that has changed since the record was made. If there is none, it holds.

        An output that was deleted is no change, since Snakemake makes it again if it is needed.
        `sites` are the folders of the job's packages, if they are not those of this Python.
        """
        places = tuple(sites or record.sites or self._sites)
        changed = [key for key, was in record.used.items() if self.digest(key, places) != was]
        made = record.outputs.items()
        return changed + [key for key, was in made if self.digest(key) not in (was, MISSING)]

    def is_current(self, task: str) -> bool:
        """Whether the job with this digest has left a record that holds."""
        return (record := self.of(task)) is not None and not self.changes(record)

    def digest(self, key: str, sites: tuple[str, ...] = ()) -> str:
        """The digest that the thing with this key has now."""
        kind, _, name = key.partition(":")
        if kind == "package":
            return packages.version_of(name, sites or self._sites)
        if kind == "variable":
            return joined([ascii(self._variables[name])]) if name in self._variables else MISSING
        if key not in self._digests:
            found = {fingerprint(path) for path in self.paths(key)} - {MISSING}
            if not found and kind == "output" and name.endswith(".h5"):
                # A simulation that was deleted after its use counts as it was.
                found = {maker.outputs[key] for maker in [self.maker_of(key)] if maker}
            self._digests[key] = " and ".join(sorted(found)) or MISSING
        return self._digests[key]

    def key(self, path: str) -> str:
        """The key of a file that a job has used, from its absolute path."""
        for kind, start in self._roots.items():
            if path.startswith(start):
                return f"{kind}:{path.removeprefix(start)}"
        slash = os.sep * path.endswith(os.sep)
        return f"outside:{path}//{os.path.relpath(path, self.project)}{slash}"

    def output_key(self, path: str) -> str:
        """The key of an output. It lacks the prefix of a module, which may change."""
        return f"output:{os.path.relpath(path, self._top)}"

    def placed(self, output: str) -> str:
        """The path of an output, with the prefix of a module if there is one."""
        return output if self._top == "." else os.path.normpath(os.path.join(self._top, output))

    def paths(self, key: str) -> list[str]:
        """The places of the thing with this key. An outside file may move with the project."""
        kind, _, name = key.partition(":")
        if kind == "output":
            return [self.placed(name)]
        if kind == "outside":
            return [*{os.path.join(self.project, path): 0 for path in name.rsplit("//", 1)}]
        if kind == "program":
            return list(filter(None, [shutil.which(name)]))
        return [self._roots[kind] + name] if kind in self._roots else []

    def of(self, task: str) -> Record | None:
        if task not in self._records:
            self._records[task] = Record.read(self.folder / task / RECORD)
        return self._records[task]

    def maker_of(self, key: str) -> Record | None:
        """The record of the job that last made this output."""
        return record if (record := self.of(self.task_of(key))) and key in record.outputs else None

    def task_of(self, key: str) -> str:
        return str(read_json(self._pointer(key)).get("task", "none"))

    def label(self, path: str) -> dict[str, Any]:
        return dict(maker.label) if (maker := self.maker_of(self.output_key(path))) else {}

    @contextmanager
    def running(self, task: str, outputs: Iterable[str]) -> Iterator[None]:
        """Note that this job is making these files. It has no record until it has finished.

        Only a job that is killed leaves its file `running` behind.
        """
        self.revoke(task)
        for path in outputs:
            write_json(self._pointer(self.output_key(path)), {"task": task})
        self.note_progress(task, 0.0)
        try:
            yield
        finally:
            (self.folder / task / RUNNING).unlink(missing_ok=True)

    def note_progress(self, task: str, share: float) -> None:
        """Tell the launcher which fraction of a running job is done."""
        run = os.environ.get(SETTINGS_VARIABLE)
        write_json(self.folder / task / RUNNING, {"run": run, "share": share})

    def write(self, task: str, record: Record) -> None:
        write_json(self.folder / task / RECORD, vars(record))

    def revoke(self, task: str) -> None:
        (self.folder / task / RECORD).unlink(missing_ok=True)

    def save_digests(self) -> None:
        """Spare later jobs and runs the reading of files that have not changed."""
        if digests.remembered != self._loaded:
            known = {
                path: each for path, each in digests.remembered.items() if os.path.exists(path)
            }
            with suppress(OSError):
                write_json(_DIGESTS, known)

    def _pointer(self, key: str) -> Path:
        return self.folder / "outputs" / f"{joined([key])}.json"


def together(parts: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """All that several simulations have used. They must have found each thing in one state."""
    used: dict[str, str] = {}
    for part in parts:
        for key in (key for key, was in part.items() if used.setdefault(key, was) != was):
            raise InputError(f"{in_words(key)} was changed while the job ran; run again")
    return used


def is_code(key: str) -> bool:
    return key.startswith("package:") or key.endswith(".py")


def in_words(key: str) -> str:
    """The thing with this key, as a message names it."""
    kind, _, name = key.partition(":")
    if kind in ("package", "program", "variable"):
        return f"the {kind} {name}"
    name = f"nested_resetting/{name}" if kind == "library" else name.rsplit("//", 1)[0]
    return f"the list of files in {name or './'}" if name[-1:] in ("", os.sep) else name
