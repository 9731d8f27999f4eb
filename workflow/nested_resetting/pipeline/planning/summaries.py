"""The call that writes a study's summary, and the settings that the summary states."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError
from nested_resetting.pipeline.catalogue import Study
from nested_resetting.pipeline.configuration.settings import chosen, files_named_in
from nested_resetting.pipeline.planning.captions import require_fit_to_set
from nested_resetting.pipeline.planning.outline import defines


class FromSettings(dict[str, Any]):
    """An argument of a call, which lists the shared `settings` that it was made from."""

    def __init__(self, argument: Mapping[str, Any], settings: Iterable[str]) -> None:
        super().__init__(argument)
        self.settings = list(settings)


class Summaries:
    """Collects the calls of every study, from which it knows the settings that each one uses."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings
        self._calls: dict[str, list[Call]] = defaultdict(list)
        self._named: dict[str, set[str]] = defaultdict(set)  # the shared settings, by study
        self._tables: list[str] = []  # the paths of all that the rules make
        self._openings: dict[str, tuple[str, list[str], list[str] | None]] = {}

    def note(self, call: Call, shared: Iterable[str] = ()) -> None:
        """Register a call. `shared` names the settings of `model` that are among its arguments."""
        self._calls[call.study].append(call)
        self._named[call.study] |= {*_keys_in(call.arguments), *(f"model.{key}" for key in shared)}

    def note_tables(self, paths: Iterable[str]) -> None:
        self._tables += paths

    def open_with(
        self, name: str, function: str, tables: Iterable[str], keys: list[str] | None
    ) -> None:
        """Register the function that writes the first page of a summary.

        It receives these tables, and the settings that `keys` names.
        """
        self._openings[name] = function, list(tables), keys

    def call(
        self, name: str, study: Study, target: str, figures: list[str], files: Mapping[str, Any]
    ) -> Call:
        """The call that writes the summary of `name`.

        `name` is the study's own, or that of one of its parts, such as one network.
        """
        function, tables, keys = self._openings.get(name, ("", [], None))
        styled = ["figures.style"] if self._settings["figures"]["style"] else []
        settings = chosen(self._settings, [*(keys or self._keys_used(study)), *styled])
        has_quotes = defines(study.folder / "quotes.py", "quotes", "tables", by_name=False)
        require_fit_to_set(study.folder / f"captions/{figure}.rst" for figure in figures)
        arguments = {
            "study": name,
            "target": target,
            "settings": settings,
            "files": files_named_in(settings),
            "simulated_with": {} if keys else self._simulated_with(study.name),
            "owner": study.name,
            "captions": figures,
            "quotes": f"{study.name}.quotes.quotes" if has_quotes else "",
        }
        reads = {"tables": tables, "quoted": self._tables_of(study) if has_quotes else []}
        return Call(function, arguments, {**files, **reads}, "summarise")

    def _tables_of(self, study: Study) -> list[str]:
        """All tables in the study's folder. They are known by name, so the names must differ."""
        folder = f"results/{study.place or 'tables'}/"
        paths = [path for path in self._tables if path.startswith(folder) and "{" not in path]
        for name, count in Counter(Path(path).stem for path in paths).items():
            if count > 1:
                raise InputError(
                    f"the quotes of {study.name} would get {count} tables named {name}"
                )
        return paths

    def _keys_used(self, study: Study) -> list[str]:
        """List the shared settings that the study's arguments name, the seeds, and its own."""
        named = self._named[study.name]
        of_model = [f"model.{key}" for key in self._settings["model"]]
        shared = [*(key for key in of_model if key in named), "simulation.seeds"]
        if study.name in self._settings["studies"]:
            return [*shared, f"studies.{study.name}"]
        return shared + [study.name] * (bool(study.declared) and study.name in self._settings)

    def _simulated_with(self, study: str) -> dict[str, Any]:
        """The arguments of the simulations, if the study declares no settings that tell them."""
        if study in self._settings["studies"]:
            return {}
        found: dict[str, list[Any]] = defaultdict(list)
        for call in (call for call in self._calls[study] if call.step == "simulate"):
            for name, value in call.stated_arguments.items():
                if isinstance(value, dict) and "length" in value.get("model", {}):
                    name, value = f"{name} length", value["model"]["length"]
                found[name] += [value] * (value not in found[name])
        return {name: values[0] if len(values) == 1 else values for name, values in found.items()}


def _keys_in(value: Any) -> Iterator[str]:
    """Yield the settings that are listed by this argument, or by any value within it."""
    if isinstance(value, FromSettings):
        yield from value.settings
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _keys_in(each)
