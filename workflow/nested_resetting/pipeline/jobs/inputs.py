"""A job's input files, opened as the arguments of its function."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from nested_resetting.model import model_from
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.pipeline.jobs.labels import label_of
from nested_resetting.plain_data import from_json
from nested_resetting.storage.records import load
from nested_resetting.storage.tables import read_tables


class Inputs:
    """A job's inputs. `labels` gathers the parameters of each model and simulation that is read."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self.labels: dict[str, Label] = {}

    def opened(self) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        for name, paths in self._job.inputs.items():
            if name == "tables":
                arguments[name] = read_tables(paths)
            elif isinstance(paths, str):
                arguments[name] = self.read(paths)
            elif isinstance(points := self._job.call.reads[name], dict):
                arguments[name] = _Files(paths, self, list(points.values()))
            else:
                arguments[name] = _Files(paths, self)
        return arguments

    def read(self, path: str) -> Any:
        """Open one file: a simulation's record, or the model, array or dict of a `prepare` step."""
        if path.endswith(".npy"):
            return np.load(path)
        if path.endswith(".json"):
            data = from_json(Path(path).read_text(encoding="utf-8"))
            if "model" not in data:
                return data
            content: Any = model_from(data["model"])
        else:
            content = load(path)
        self.labels[path] = label_of(self._job.call.study, "", content)
        return content


class _Files(Sequence[Any]):
    """Files that are read one at a time, whenever they are asked for.

    The points of a scan come as pairs: their settings, and then their file's content.
    """

    def __init__(self, paths: list[str], inputs: Inputs, settings: list[Any] | None = None) -> None:
        self._paths, self._inputs, self._settings = paths, inputs, settings

    def __len__(self) -> int:
        return len(self._paths)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return [self[k] for k in range(len(self))[place]]
        content = self._inputs.read(self._paths[place])
        return content if self._settings is None else (self._settings[place], content)
