"""The call of a study's function: the one record that rules, jobs and stored files share.

Nothing here needs NumPy, because the rules use it too.
"""

import hashlib
import inspect
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib import import_module, invalidate_caches
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.kinds import FAMILIES
from nested_resetting.plain_data import to_json

STUDIES = "nested_resetting.studies"
_FUNCTION = re.compile(r"\w[\w-]*(\.\w[\w-]*)+")
_PARTS_OF_MODELS = {"length", "edges", "packed"}
_projects = [Path()]  # the last is the folder whose studies and data files are in use


@dataclass(frozen=True)
class Call:
    """A function of a study, and the arguments with which it is called.

    Attributes:
        function: Its name, which begins with the study's, as in "paper.tables.theory.evaluate".
        arguments: Plain data, by name. Wherever it stands in them, {"model": description} arrives
            as a chain or a network, and {"data_file": path} as that path in the user's project.
        reads: Further arguments, which are the outputs of other jobs: a path or a list of paths.
            The points of a scan are a mapping from each path to the settings of all points that
            share it.
        step: The module of `pipeline.jobs.steps` that makes the call and writes the job's outputs.
        notice: What the user should be told if this job is among those that were asked for.
        by_point: Whether the helper `by_point` has made the call, or its points. Settings named
            after a family of kinds, such as `motion`, then arrive as our objects, and a
            simulation's seed is derived from its arguments.
    """

    function: str
    arguments: Mapping[str, Any] = field(default_factory=dict)
    reads: Mapping[str, Any] = field(default_factory=dict)
    step: str = "simulate"
    notice: str = field(default="", compare=False)
    by_point: bool = False

    @classmethod
    def of(cls, function: str, **values: Any) -> "Call":
        """A call with these values, among which may be chains and networks."""
        return cls(
            function,
            {
                name: {"model": value.describe()} if hasattr(value, "describe") else value
                for name, value in values.items()
            },
        )

    @classmethod
    def described_by(cls, stated: Mapping[str, Any]) -> "Call":
        """The inverse of `describe`."""
        function, arguments = str(stated["function"]), dict(stated["arguments"])
        return cls(function, arguments, by_point=bool(stated.get("is_standard")))

    @property
    def study(self) -> str:
        return self.function.partition(".")[0]

    @property
    def files_read(self) -> list[str]:
        """The paths in `reads`."""
        lists = ([paths] if isinstance(paths, str) else paths for paths in self.reads.values())
        return [path for paths in lists for path in paths]

    @property
    def data_files(self) -> dict[str, str]:
        """The paths of the user's data files within their project, as {"rates[0]": "a.txt"}."""
        return dict(
            found for name, value in self.arguments.items() for found in _data_files(name, value)
        )

    @property
    def stated_arguments(self) -> dict[str, Any]:
        """The arguments as a summary states them: each data file by its path in the project."""
        return {name: _built(value, str, _as_marked) for name, value in self.arguments.items()}

    def load(self) -> Any:
        """Import the function. This runs the code of the study's module."""
        module, _, name = self.function.rpartition(".")
        if not _FUNCTION.fullmatch(self.function):
            raise InputError(f"{shown(self.function)} is not of the form study.module.function")
        try:
            members = vars(import_module(f"{STUDIES}.{module}"))
        except ModuleNotFoundError as error:
            if not f"{STUDIES}.{module}.".startswith(f"{error.name}."):
                raise
            path = in_project(f"studies/{module.replace('.', '/')}.py").absolute()
            raise InputError(f"{self.function} cannot be called: there is no {path}") from None
        if not callable(members.get(name)):
            file = members.get("__file__") or module
            raise InputError(f"{file} has no function {name!r}{suggestion(name, members)}")
        return members[name]

    @property
    def takes_seed(self) -> bool:
        """A function that takes `seed` simulates by itself. Any other returns an experiment."""
        return "seed" in inspect.signature(self.load()).parameters

    def why_no_simulation(self) -> str:
        """Why today's function cannot simulate with these arguments, or "" if it can."""
        try:
            inspect.signature(self.load()).bind(**self.arguments, seed=0)
        except TypeError as error:
            return f"{self.function} no longer takes its arguments ({error})"
        return "" if self.takes_seed else f"{self.function} is not a simulation"

    def built_arguments(self, path_of: Callable[[str], Any] | None = None) -> dict[str, Any]:
        """The arguments as the function receives them. `path_of` may place the data files."""
        return self.built(self.arguments, path_of)

    def built(
        self, settings: Mapping[str, Any], path_of: Callable[[str], Any] | None = None
    ) -> dict[str, Any]:
        """These plain settings as the function would receive them."""
        from nested_resetting.model import from_description, model_from  # they need NumPy

        path_of = path_of or (lambda path: str(in_project(path)))
        return {
            name: from_description(name, value)
            if self.by_point and name in FAMILIES and value is not None
            else _built(value, path_of, model_from)
            for name, value in settings.items()
        }

    def seed_for(self, configured: int) -> int:
        """The seed that the function receives, for one of the seeds in the configuration.

        With `by_point`, it is a digest of the configured one and of the arguments, so no two
        points of a scan share random numbers. It has 52 bits, which even a float holds exactly.
        """
        if not self.by_point:
            return configured
        text = to_json([configured, sorted(self.arguments.items())])
        return int(hashlib.sha256(text.encode()).hexdigest()[:13], 16)

    def __call__(self, /, **more: Any) -> Any:
        return self.load()(**self.built_arguments(), **more)

    def describe(self) -> dict[str, Any]:
        """What a simulation file records of the call."""
        stated = {"function": self.function, "arguments": self.arguments}
        return stated | ({"is_standard": True} if self.by_point else {})


def in_project(path: str) -> Path:
    """A path within the user's project, which is the folder that holds `studies`."""
    return _projects[-1] / path


def folder_of(study: str) -> Path:
    """The folder of one of our studies, or of one in the user's project."""
    places = (Path(folder, study) for folder in import_module(STUDIES).__path__)
    return next(filter(Path.is_dir, places))


def add_project(folder: Path) -> None:
    """Make a user's project importable: its studies, and the modules that lie beside `studies`.

    Our own studies are still found first.
    """
    import_module(STUDIES).__path__.append(os.path.abspath(folder / "studies"))
    sys.path.append(os.path.abspath(folder))
    _projects.append(folder)
    invalidate_caches()


@contextmanager
def using_project(folder: Path) -> Iterator[None]:
    """Add a project for as long as this context lasts."""
    places, before = import_module(STUDIES).__path__, set(sys.modules)
    add_project(folder)
    try:
        yield
    finally:
        _projects.pop()
        with suppress(ValueError):  # the study's code may have changed the path
            sys.path.remove(os.path.dirname(places.pop()))
        for name in set(sys.modules) - before:  # another folder may have a study of the same name
            study = name.removeprefix(f"{STUDIES}.").partition(".")[0]
            if name.startswith(f"{STUDIES}.") and not Path(places[0], study).is_dir():
                del sys.modules[name]


def is_model(value: Any) -> bool:
    """Whether this argument describes a chain or a network, and is not just named "model"."""
    parts = {*value["model"]} if _is_marked(value, "model", dict) else set()
    return "source" in parts and bool(parts & _PARTS_OF_MODELS)


def _is_marked(value: object, marker: str, kind: type) -> bool:
    return isinstance(value, dict) and list(value) == [marker] and isinstance(value[marker], kind)


def _as_marked(description: dict[str, Any]) -> dict[str, Any]:
    return {"model": description}


def _built(value: Any, path_of: Callable[[str], Any], model_from: Callable[[Any], Any]) -> Any:
    """A copy of the value, in which these functions have replaced the data files and the models."""
    if _is_marked(value, "data_file", str):
        return path_of(value["data_file"])
    if is_model(value):
        return model_from(value["model"])
    if isinstance(value, dict):
        return {key: _built(each, path_of, model_from) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_built(each, path_of, model_from) for each in value]
    return value


def _data_files(place: str, value: Any) -> Iterator[tuple[str, str]]:
    if _is_marked(value, "data_file", str):
        yield place, value["data_file"]
    elif isinstance(value, dict | list | tuple) and not is_model(value):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _data_files(f"{place}[{key!r}]", each)
