"""The call that writes a study's summary, and the settings that the summary states."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.pipeline.catalogue import Study
from nested_resetting.pipeline.configuration.as_written import chosen


class Summaries:
    """Collects the calls of every study, from which it knows the settings that each one uses."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._calls: dict[str, list[Call]] = defaultdict(list)
        self._openings: dict[str, tuple[str, list[str], list[str] | None]] = {}

    def note(self, call: Call) -> None:
        self._calls[call.study].append(call)

    def open_with(
        self, name: str, function: str, tables: Iterable[str], keys: list[str] | None
    ) -> None:
        """`function` writes the first page from these tables, and from the settings of `keys`."""
        self._openings[name] = function, list(tables), keys

    def call(
        self, name: str, study: Study, target: str, figures: list[str], files: Mapping[str, Any]
    ) -> Call:
        """`name` is the study's own, or that of one of its parts, such as one network."""
        function, tables, keys = self._openings.get(name, ("", [], None))
        arguments = {
            "study": name,
            "is_users": study.is_users,
            "target": target,
            "settings": chosen(self._settings, keys or self._keys_used(study)),
            "simulated_with": {} if keys else self._simulated_with(study.name),
            "captions": [f"studies/{study.name}/captions/{figure}.rst" for figure in figures],
        }
        return Call(function, arguments, {**files, "tables": tables}, "summarise")

    def _keys_used(self, study: Study) -> list[str]:
        """The study's own settings, the seeds, and the shared settings that its rules pass on.

        A shared setting counts as passed on if that very object is among the arguments of a call,
        as the diffusion coefficient is in `chain_of(8)`. An equal value from elsewhere does not.
        """
        values = (value for call in self._calls[study.name] for value in _values_in(call.arguments))
        passed = {id(value) for value in values if value is not None}
        shared = [
            f"{section}.{key}"
            for section in ("model", "simulation")
            for key, value in self._settings[section].items()
            if key == "seeds" or id(value) in passed
        ]
        if study.name in self._settings["studies"]:
            return [*shared, f"studies.{study.name}"]
        return shared + [study.name] * (not study.is_users and study.name in self._settings)

    def _simulated_with(self, study: str) -> dict[str, Any]:
        """The arguments of the simulations, if the study declares no settings that tell them."""
        if study in self._settings["studies"]:
            return {}
        found: dict[str, list[Any]] = defaultdict(list)
        for call in (call for call in self._calls[study] if call.step == "simulate"):
            for name, value in {**call.arguments, **call.data_files}.items():
                if isinstance(value, dict) and "length" in value.get("model", {}):
                    name, value = f"{name} length", value["model"]["length"]
                found[name] += [value] * (value not in found[name])
        return {name: values[0] if len(values) == 1 else values for name, values in found.items()}


def _values_in(arguments: Mapping[str, Any]) -> Iterator[Any]:
    for value in arguments.values():
        yield value
        if isinstance(value, dict):
            yield from _values_in(value)
