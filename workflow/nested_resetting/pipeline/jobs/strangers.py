"""Simulation files that are known by their attributes, and not by a record of today's call.

They come from another folder, or from an earlier release.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call, is_model
from nested_resetting.errors import InputError
from nested_resetting.pipeline.jobs.simulating import label_of, to_simulate, used_by
from nested_resetting.pipeline.records import embedded, watch
from nested_resetting.pipeline.records.record import Record
from nested_resetting.pipeline.records.tasks import plain
from nested_resetting.plain_data import from_json, in_sorted_order, to_json
from nested_resetting.storage import hdf5, migrations
from nested_resetting.storage.simulations import kind_and_parameters


class Strangers:
    """Some files, by the simulation that their attributes state. Unreadable ones are left out."""

    def __init__(self, files: Iterable[Path]) -> None:
        self._files: dict[str, list[tuple[Path, dict[str, Any]]]] = defaultdict(list)
        with watch.unwatched():
            for file in files:
                with suppress(InputError, KeyError, ValueError):
                    migrations.upgrade(stated := hdf5.read(file, with_arrays=False))
                    # Only a job lists the code that has made its file.
                    if "modules" in stated.versions and "generator" not in stated.versions:
                        key = _essential(stated.kind, stated.parameters, stated.seeds)
                        self._files[key].append((file, stated.versions))

    def versions_of(self, call: Call) -> Iterator[tuple[Path, Record]]:
        """Yield the whole files of this call, each with the record that it states of itself."""
        if not self._files:
            return
        key = _essential(*kind_and_parameters(to_simulate(call)), (call.arguments["seed"],))
        for file, versions in self._files[key]:
            with suppress(InputError):
                with watch.unwatched():
                    hdf5.read(file)
                stated = embedded.used_in(versions, call, watch.records())
                used = used_by(call, has_run=False) | stated
                yield file, Record(plain(call), used, label_of(versions))


def _essential(kind: str, parameters: dict[str, Any], seeds: tuple[int, ...]) -> str:
    """What decides the numbers, from a file's attributes.

    A study's function can tell 1 from 1.0, and sees the order of a dict, so each of its arguments
    is compared as text. The order within our own descriptions has no effect, and neither have the
    notes on reading a network.
    """
    stated = from_json(to_json(parameters))
    stated.get("model", {}).pop("notes", None)
    for name, value in stated.get("arguments", {}).items():
        stated["arguments"][name] = value if is_model(value) else to_json(value)
    return in_sorted_order([kind, stated, seeds])
