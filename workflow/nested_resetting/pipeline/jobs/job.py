"""One job: its call, and the files that Snakemake has named for it."""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.measurement.versions import listed
from nested_resetting.pipeline.records.digests import joined
from nested_resetting.pipeline.records.record import Records
from nested_resetting.pipeline.records.store import Store, Stored
from nested_resetting.pipeline.records.tasks import Task
from nested_resetting.plain_data import in_sorted_order

Label = dict[str, Any]  # the parameters of some data, in the layout of the configuration

_GATHERED = {"chain_lengths", "seeds"}
_SEVERAL = "each_of"  # the key of the values of a parameter that differs between the data


@dataclass(frozen=True)
class Job:
    task: Task
    inputs: dict[str, Any]  # by name: a path, or a list of paths
    outputs: list[str]
    records: Records
    cores: int = 1

    @property
    def call(self) -> Call:
        return self.task.call

    @cached_property
    def store(self) -> Store:
        return Store(self.records)

    def is_forced(self, path: str) -> bool:
        return self.task.forces(os.path.relpath(path))

    def show(self, stored: Stored, path: str) -> None:
        """Make this path show a stored file, unless a later job has claimed the path.

        So a cluster job that has outlived its run only adds to the store. In a shared job, a
        seed's file belongs to the pooled file beside it.
        """
        output = path if path in self.outputs else str(Path(path).with_name("pooled.h5"))
        if self.records.task_of(self.records.output_key(output)) == self.task.digest:
            self.store.show(stored, path)

    @property
    def input_paths(self) -> list[str]:
        lists = ([paths] if isinstance(paths, str) else paths for paths in self.inputs.values())
        return [path for paths in lists for path in paths]

    @property
    def outputs_by_suffix(self) -> dict[str, str]:
        return {Path(path).suffix[1:]: path for path in self.outputs}

    @property
    def versions_of_inputs(self) -> dict[str, str]:
        """The versions with which the inputs were made. They are handed on to the summary."""
        labels = map(self.records.label, self.input_paths)
        return joined_versions(label.get("versions", {}) for label in labels)

    def contents_by_output(self, returned: Any) -> dict[str, Any]:
        """What the function has returned for each output, under the name of that output's file."""
        function = self.call.function
        if not isinstance(returned, Mapping):
            raise InputError(f"{function} must return a dict by name, got {shown(returned)}")
        for name in (Path(path).stem for path in self.outputs):
            if name not in returned:
                hint = suggestion(name, map(str, returned))
                raise InputError(f"{function} returned no {name!r}, which its rule lists{hint}")
        return {path: returned[Path(path).stem] for path in self.outputs}


def joined_versions(records: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """One record of versions for data that were made with these."""
    each = list(records)
    names = dict.fromkeys(name for own in each for name in own)
    versions = {name: listed(own[name] for own in each if name in own) for name in names}
    if len(digests := {own["code"] for own in each if "code" in own}) > 1:
        versions["code"] = joined(sorted(digests))  # each simulation has used its own modules
    return versions


def merged(labels: Iterable[Label]) -> Label:
    """Merge the labels of several data into one label."""
    by_key: dict[str, list[Any]] = defaultdict(list)
    for key, value in (entry for label in labels for entry in label.items()):
        by_key[key] += value[_SEVERAL] if isinstance(value, dict) and _SEVERAL in value else [value]
    return {key: _joined(key, values) for key, values in by_key.items()}


def _joined(key: str, values: list[Any]) -> Any:
    distinct = list({in_sorted_order(value): value for value in values}.values())
    if len(distinct) == 1:
        return distinct[0]
    if key in _GATHERED and all(isinstance(value, list) for value in distinct):
        return sorted({number for value in distinct for number in value})
    if all(isinstance(value, dict) and "kind" not in value for value in distinct):
        return merged(distinct)
    return {_SEVERAL: distinct}
