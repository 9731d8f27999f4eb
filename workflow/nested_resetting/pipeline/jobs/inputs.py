"""A job's input files, opened as the arguments of its function."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from nested_resetting.calls import Call
from nested_resetting.kinds import FAMILIES
from nested_resetting.model import model_from
from nested_resetting.pipeline.jobs.job import Label
from nested_resetting.pipeline.jobs.labels import label_of
from nested_resetting.pipeline.jobs.point import Point, columns_of
from nested_resetting.plain_data import from_json
from nested_resetting.storage.simulations import load
from nested_resetting.storage.tables import read_tables


class Inputs:
    """A job's inputs. `labels` gathers the parameters of each model and simulation that is read."""

    def __init__(self, call: Call, paths: Mapping[str, Any]) -> None:
        self._call, self._paths = call, paths
        self.labels: dict[str, Label] = {}

    def opened(self) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        for name, paths in self._paths.items():
            if name == "tables":
                arguments[name] = read_tables(paths)
            elif isinstance(paths, str):
                arguments[name] = self.read(paths)
            elif isinstance(points := self._call.reads[name], dict):
                arguments[name] = self._points(paths, list(points.values()))
            else:
                arguments[name] = _Files(paths, self)
        return arguments

    def _points(self, paths: list[str], by_file: list[list[Any]]) -> "_Files":
        call = self._call
        files = [path for path, shared in zip(paths, by_file, strict=True) for _ in shared]
        settings = [each for shared in by_file for each in shared]
        if not all(isinstance(each, dict) for each in settings):  # a rule may give any labels
            return _Files(files, self, settings)
        points = [Point(call.built(each) if call.by_point else each) for each in settings]
        # A kind states the parameters that its setting has left out, too.
        settings = [each | _described(at) for each, at in zip(settings, points, strict=True)]
        for point, columns in zip(points, columns_of(settings), strict=True):
            point.columns = columns
        return _Files(files, self, points)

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
        self.labels[path] = label_of(self._call.study, "", content)
        return content


def _described(point: Point) -> dict[str, Any]:
    return {
        name: point[name].describe() for name in FAMILIES if hasattr(point.get(name), "describe")
    }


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
