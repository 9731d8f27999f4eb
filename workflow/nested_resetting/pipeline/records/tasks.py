"""A job's task: a small file that the planner writes, in a folder that is named after the job."""

import os
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, with_and
from nested_resetting.pipeline.records.digests import joined
from nested_resetting.plain_data import from_json, is_plain, to_json
from nested_resetting.storage.atomic import draft_of

AS_IN_TASK = "..."  # in a job's command, it stands for a value that is too long to show
SIMULATING = ("simulate", "simulate_many", "pool", "keep")  # the steps that use the store


@dataclass(frozen=True)
class Task:
    """What a job is to do.

    Attributes:
        outputs: The paths of its outputs, without the prefix of a module.
        environment: A digest of the files that define the conda environments, or "" without conda.
        forced: Glob patterns for the outputs that the user has forced.
    """

    call: Call
    outputs: Sequence[str]
    environment: str = ""
    forced: Sequence[str] = field(default_factory=list)

    @cached_property
    def digest(self) -> str:
        try:
            return joined([to_json([plain(self.call), self.outputs, self.environment])])
        except TypeError as error:
            names = [name for name, value in self.call.arguments.items() if not is_plain(value)]
            raise InputError(
                f"{self.call.function} cannot be given {with_and(names or ['its files'])}: a "
                f"setting must be made of numbers, text, lists and dicts ({error})"
            ) from None

    def forces(self, path: str) -> bool:
        return any(fnmatch(path, pattern) for pattern in self.forced)

    def write(self, path: Path) -> None:
        # The time is in it because Snakemake overlooks a newer file whose content is the same.
        parts = [plain(self.call), self.outputs, self.environment, self.forced]
        write_json(path, {"task": parts, "written": time.time_ns()})

    def is_written(self, path: Path) -> bool:
        return bool(read_json(path).get("task", [None])[-1] == self.forced)

    @classmethod
    def read(cls, path: Path) -> "Task":
        try:
            call, *others = read_json(path)["task"]
            return cls(Call(**call), *others)
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is not a task; run the workflow to write it anew") from None


def with_seed(call: Call, seed: int | list[int]) -> Call:
    """The call of one simulation, or with a list of seeds the call of their pooled file."""
    reads = {name: paths for name, paths in call.reads.items() if name != "seed"}
    return replace(call, arguments={**call.arguments, "seed": seed}, reads=reads, step="simulate")


def stored_calls(call: Call, outputs: Sequence[str]) -> dict[str, Call]:
    """The calls of those of a job's outputs that go into the store, by their paths."""
    if call.step == "simulate_many":
        points, seeds = call.arguments["points"].values(), call.arguments["seeds"]
        pairs = zip(outputs, points, strict=True)
        return {path: with_seed(replace(call, arguments=point), seeds) for path, point in pairs}
    is_stored = call.step in ("simulate", "pool")
    return {outputs[0]: with_seed(call, call.arguments["seed"])} if is_stored else {}


def seed_files(pooled: str, call: Call) -> dict[str, int]:
    """The seeds of a shared job's pooled file, by the paths of their own files."""
    folder = os.path.dirname(pooled)
    return {f"{folder}/seed{seed}.h5": seed for seed in call.arguments["seed"]}


def plain(call: Call) -> dict[str, Any]:
    return {each.name: getattr(call, each.name) for each in fields(call) if each.compare}


def write_json(path: Path, data: Any) -> None:
    """Write a JSON file without waiting for the disk, since losing it only repeats a job."""
    with draft_of(path) as draft:
        draft.write_text(to_json(data), encoding="utf-8")


def read_json(path: Path) -> dict[str, Any]:
    """The mapping in a JSON file, which is empty if the file is missing or damaged."""
    with suppress(OSError, ValueError, TypeError):
        return dict(from_json(path.read_bytes()))
    return {}
