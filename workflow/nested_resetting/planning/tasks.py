"""What a rule asks of a job, as a small file that is named after its content."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError


@dataclass(frozen=True)
class Task:
    """A function to call, and all that decides its outputs apart from the content of its inputs."""

    step: str  # the module of `jobs.steps` that calls the function and writes the outputs
    function: str  # named from within `nested_resetting.studies`
    arguments: dict[str, Any]
    reads: dict[str, str | list[str]]  # further arguments: the job's inputs, in this order
    user_files: dict[str, str]  # further arguments: paths of the user's own files
    code: str  # a digest of the code that the step and the function run
    job: str  # what tells this job from others that make the same call

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.fields).encode()).hexdigest()[:20]

    @property
    def fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @classmethod
    def read(cls, path: str) -> "Task":
        try:
            return cls(**json.loads(Path(path).read_text(encoding="utf-8"))["task"])
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is not a task; run the workflow to write it anew") from None

    def named(self, inputs: list[str]) -> dict[str, Any]:
        """The job's inputs by their names in `reads`. Snakemake may have given them a prefix."""
        paths = iter(inputs)
        return {
            name: next(paths) if isinstance(given, str) else [next(paths) for _ in given]
            for name, given in self.reads.items()
        }
