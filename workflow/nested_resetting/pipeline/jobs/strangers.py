"""Simulation files that have no record: those of an earlier release, or of another folder."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call, is_model
from nested_resetting.errors import InputError
from nested_resetting.pipeline.jobs.simulating import label_of, plan_of, used_by
from nested_resetting.pipeline.records import embedded, watch
from nested_resetting.pipeline.records.record import Record
from nested_resetting.pipeline.records.tasks import plain
from nested_resetting.plain_data import from_json, in_sorted_order, to_json
from nested_resetting.storage import hdf5
from nested_resetting.storage.records import kind_and_parameters


class Strangers:
    """Some files, by the simulation that their attributes state. Unreadable ones are left out."""

    def __init__(self, files: Iterable[Path]) -> None:
        self._files: dict[str, list[tuple[Path, dict[str, Any]]]] = defaultdict(list)
        with watch.unwatched():
            for file in files:
                with suppress(InputError, KeyError, ValueError):
                    stated = hdf5.read(file, with_arrays=False)[0]
                    seeds, versions = (
                        stated["seed"].ravel().tolist(),
                        json.loads(stated["versions"]),
                    )
                    if "code" in versions:  # only a job tells which code has made its file
                        key = _essential(stated["kind"], stated["parameters"], seeds)
                        self._files[key].append((file, versions))

    def versions_of(self, call: Call) -> Iterator[tuple[Path, Record]]:
        """Yield the whole files of this call, each with the record that it states of itself."""
        if not self._files:
            return
        (kind, parameters), seed = kind_and_parameters(plan_of(call)), call.arguments["seed"]
        for file, versions in self._files[_essential(kind, to_json(parameters), [seed])]:
            with suppress(InputError):
                with watch.unwatched():
                    hdf5.read(file)
                stated = embedded.used_in(versions, call, watch.records())
                used = used_by(call, has_run=False) | stated
                yield file, Record(plain(call), used, label_of(versions))


def _essential(kind: str, parameters: str, seeds: list[int]) -> str:
    """What decides the numbers, from a file's attributes.

    A study's function can tell 1 from 1.0, and sees the order of a dict, so each of its arguments
    is compared as text. The order within our own descriptions has no effect, and neither have the
    notes on reading a network.
    """
    stated = from_json(parameters)
    stated.get("model", {}).pop("notes", None)
    for name, value in stated.get("arguments", {}).items():
        stated["arguments"][name] = value if is_model(value) else to_json(value)
    return in_sorted_order([kind, stated, seeds])
