"""The simulation at each point of a scan, for a function that takes the settings that it names."""

import os
import re
from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from itertools import product
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, SettingError, suggestion
from nested_resetting.kinds import FAMILIES
from nested_resetting.pipeline.catalogue import SETTINGS_FILE, Study
from nested_resetting.pipeline.configuration.own_settings import section_of
from nested_resetting.pipeline.configuration.scans import points
from nested_resetting.pipeline.configuration.validator import checked
from nested_resetting.pipeline.planning.cost import Cost
from nested_resetting.pipeline.planning.outline import Outline
from nested_resetting.pipeline.records.digests import files_in

SECONDS, MEGABYTES = "seconds_per_seed", "megabytes_per_seed"  # the settings that state a cost


class Points(dict[str, list[dict[str, Any]]]):
    """The settings of the points, by the folder of their simulation.

    Points share a folder if they differ only in settings that the simulation does not take.
    """


class ByPoint:
    """A study's function, and the settings that it takes.

    `data_file` is the helper of that name, which places a path within the user's project.

    Attributes:
        shared: The settings that it takes from the section `model`, since the study lacks them.
        points: The study's settings and those shared ones, at each point.
    """

    def __init__(
        self,
        study: Study,
        function: str,
        settings: Mapping[str, Any],
        data_file: Callable[[str], dict[str, str]],
    ) -> None:
        _, *module, name = function.split(".")
        self._function, self._data_file, self._study = function, data_file, study
        self._takes = Outline(study.folder / f"{os.path.join(*module)}.py").function(name)
        own = {"scan": {}, **section_of(study, settings)}
        declared = [key for key in own if key != "scan"]
        lacking = {*self._takes.required} - {*declared}
        self.shared = [key for key in settings["model"] if key in lacking]
        self._check_names([*declared, *self.shared])
        given = {key: own[key] for key in declared} | {k: settings["model"][k] for k in self.shared}
        fixed = {key: self._complete(key, value) for key, value in given.items()}
        scan = {
            key: [self._complete(key, value) for value in own["scan"][key]]
            for key in declared
            if key in own["scan"]
        }
        self.points = self._points(fixed, scan)
        self._refuse_unused(declared, settings["model"])

    def call_at(self, folder: str) -> Call:
        point = self.points[folder][0]
        # Only a function that takes `**settings` can see the order of the lines in settings.yaml.
        keys = point if self._takes.takes_any else sorted(point)
        arguments = {key: point[key] for key in keys if self._is_taken(key)}
        return Call(self._function, arguments, by_point=True)

    def cost_at(self, folder: str) -> Cost | None:
        point = self.points[folder][0]
        if MEGABYTES in point and SECONDS not in point:
            raise InputError(f"the setting {MEGABYTES} needs {SECONDS} beside it")
        return Cost(point[SECONDS], point.get(MEGABYTES, 0)) if SECONDS in point else None

    def _is_taken(self, key: str) -> bool:
        return key in self._takes.names or (
            self._takes.takes_any and key not in (SECONDS, MEGABYTES)
        )

    def _points(self, fixed: dict[str, Any], scan: dict[str, list[Any]]) -> Points:
        taken = {key: values for key, values in scan.items() if self._is_taken(key)}
        others = {key: values for key, values in scan.items() if key not in taken}
        variants = [dict(zip(others, values, strict=True)) for values in product(*others.values())]
        simulated = points(self._study.name, fixed | {"scan": taken})
        return Points({at: [point | each for each in variants] for at, point in simulated.items()})

    def _check_names(self, settings: list[str]) -> None:
        takes, file = self._takes, self._study.folder / SETTINGS_FILE
        about = f"{takes.place}: {self._function.rpartition('.')[2]}"
        if "seed" in settings:
            raise InputError(f"{file} cannot set `seed`; the seeds are those of simulation.seeds")
        if "seed" not in takes.names:
            raise InputError(f"{about} must take the argument `seed`, for its random numbers")
        others = [key for key in settings if key not in takes.names]
        for name in (name for name in takes.names if name not in (*settings, "seed")):
            # An argument with a default needs no setting, unless one seems to be meant for it.
            if name in takes.required or get_close_matches(name, others, cutoff=0.8):
                hint = suggestion(name, others) or f". Add a line such as `{name}: 1.0` to it"
                raise InputError(f"{about} takes {name!r}, but {file} has no such setting{hint}")

    def _complete(self, key: str, value: Any) -> Any:
        """Check a kind, such as a motion, and fill in its defaults, and place data files."""
        if key in FAMILIES and value is not None:
            rule = {"$ref": f"#/$defs/{key}"}
            try:
                return checked(value, rule, ("studies", self._study.name, key))
            except SettingError as fault:
                raise InputError(
                    f"{'.'.join(fault.key)}: {fault.cause}. A setting named {key} must be one of "
                    "ours; give any other kind of value another name"
                ) from None
        if isinstance(value, dict):
            if list(value) == ["data_file"] and isinstance(value["data_file"], str):
                return self._data_file(value["data_file"])
            return {name: self._complete("", each) for name, each in value.items()}
        return [self._complete("", each) for each in value] if isinstance(value, list) else value

    def _refuse_unused(self, settings: list[str], shared: Collection[str]) -> None:
        """Refuse a setting that no code names, since the run would ignore it.

        A function that takes `**settings` may use any, so there only a misspelling is refused.
        """
        folder = self._study.folder
        files = [*files_in(folder), *folder.parents[1].glob("*.py")]
        code = (path for path in files if path.suffix in (".py", ".smk"))
        texts = (path.read_text(encoding="utf-8", errors="replace") for path in code)
        words = {SECONDS, MEGABYTES, *(word for text in texts for word in re.findall(r"\w+", text))}
        meant = {"scan", SECONDS, MEGABYTES, *shared, *self._takes.names} - {*settings}
        for key in (key for key in settings if key not in words):
            about = f"no code of the study {self._study.name} names the setting {key!r}"
            if close := get_close_matches(key, sorted(meant), n=1, cutoff=0.8):
                raise InputError(f"{about} (did you mean {close[0]!r}?)")
            if not self._takes.takes_any:
                raise InputError(
                    f"{about}, so it would change nothing. Remove it, or add it to the arguments "
                    f"of the function at {self._takes.place}, or use settings[{key!r}] in a table"
                )
