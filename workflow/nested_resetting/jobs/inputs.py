"""A job's input files, opened as the arguments of its function."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nested_resetting.jobs.job import Label
from nested_resetting.jobs.labels import label_of
from nested_resetting.model import model_from
from nested_resetting.storage.records import load_record
from nested_resetting.storage.tables import read_tables


class Inputs:
    """`labels` gathers the label of each model and simulation as it is read."""

    def __init__(self) -> None:
        self.labels: list[Label] = []

    def opened(self, inputs: dict[str, Any]) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        for name, paths in inputs.items():
            if name == "tables":
                arguments[name] = read_tables(paths)
            else:
                arguments[name] = (
                    self.read(paths) if isinstance(paths, str) else _Files(paths, self)
                )
        return arguments

    def read(self, path: str) -> Any:
        """A simulation's record, or what a `prepare` step wrote: a model, or plain data."""
        if path.endswith(".json"):
            data = json.loads(Path(path).read_text(encoding="utf-8"))
            if "model" not in data:
                return data
            content: Any = model_from(data["model"])
        else:
            content = load_record(path)
        self.labels.append(label_of("", content))
        return content


class _Files:
    """Files that are read one at a time, whenever they are gone through."""

    def __init__(self, paths: list[str], inputs: Inputs) -> None:
        self._paths, self._inputs = paths, inputs

    def __iter__(self) -> Iterator[Any]:
        return map(self._inputs.read, self._paths)
