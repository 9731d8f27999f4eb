"""The call of a study's function: the one record that rules, jobs and stored files share.

Nothing here needs NumPy, because the rules use it too.
"""

import inspect
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module, invalidate_caches
from pathlib import Path
from typing import Any, TypeVar

from nested_resetting.errors import InputError, shown, suggestion

Function = TypeVar("Function", bound=Callable[..., Any])

STUDIES = "nested_resetting.studies"
_FUNCTION = re.compile(r"\w[\w-]*(\.\w[\w-]*)+")
_projects = [Path()]  # the last is the folder whose studies and data files are in use


@dataclass(frozen=True)
class Call:
    """A function of a study, and the arguments with which it is called.

    Attributes:
        function: Its name, which begins with the study's, as in "paper.tables.theory.evaluate".
        arguments: Plain data, by name. The value {"model": description} arrives as a chain or a
            network, and {"data_file": path} as the path of that file in the user's project.
        reads: Further arguments, which are the outputs of other jobs: a path or a list of paths.
            The points of a scan are a mapping from their paths to their settings.
        step: The module of `pipeline.jobs.steps` that makes the call and writes the job's outputs.
        job: Tells this job from others that make the same call.
        notice: What the user should be told if this job is among those that were asked for.
    """

    function: str
    arguments: Mapping[str, Any] = field(default_factory=dict)
    reads: Mapping[str, Any] = field(default_factory=dict)
    step: str = "simulate"
    job: str = ""
    notice: str = field(default="", compare=False)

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

    @property
    def study(self) -> str:
        return self.function.partition(".")[0]

    @property
    def data_files(self) -> dict[str, str]:
        """The paths of the user's data files within their project, by argument."""
        return {
            name: value["data_file"]
            for name, value in self.arguments.items()
            if _is_marked(value, "data_file", str)
        }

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
        """A function that takes `seed` simulates by itself. Any other returns a plan."""
        return "seed" in inspect.signature(self.load()).parameters

    def built_arguments(self) -> dict[str, Any]:
        """The arguments as the function receives them."""
        from nested_resetting.model import model_from  # it needs NumPy

        return {
            name: model_from(value["model"]) if _is_marked(value, "model", dict) else value
            for name, value in self.arguments.items()
        } | {name: str(in_project(path)) for name, path in self.data_files.items()}

    def __call__(self, /, **more: Any) -> Any:
        dates = {path: os.stat(in_project(path)).st_mtime_ns for path in self.data_files.values()}
        result = self.load()(**self.built_arguments(), **more)
        for path, date in dates.items():
            if os.stat(in_project(path)).st_mtime_ns != date:
                raise InputError(f"{path} was changed while {self.function} used it; run again")
        return result

    def describe(self) -> dict[str, Any]:
        """What a simulation file records of the call."""
        return {"function": self.function, "arguments": self.arguments}


def pooled_by_adding(function: Function) -> Function:
    """Mark a simulation whose arrays are added over the seeds, instead of being joined row by row.

    This suits counts and sums, whose size should not grow with the number of seeds.

    Args:
        function: A study's function that takes `seed` and returns a dict of arrays.
    """
    vars(function)["pooled_by_adding"] = True
    return function


def in_project(path: str) -> Path:
    """A path within the user's project, which is the folder that holds `studies`."""
    return _projects[-1] / path


@contextmanager
def using_project(folder: Path) -> Iterator[None]:
    """Within this context, studies are sought in the folder's `studies` too, after our own.

    The modules that lie in the folder itself can be imported as well.
    """
    places, own = import_module(STUDIES).__path__, os.path.abspath(folder / "studies")
    before = set(sys.modules)
    places.append(own)
    sys.path.append(os.path.abspath(folder))
    _projects.append(folder)
    invalidate_caches()
    try:
        yield
    finally:
        _projects.pop()
        sys.path.remove(os.path.dirname(own))
        places.remove(own)
        for name in set(sys.modules) - before:  # another folder may have a study of the same name
            study = name.removeprefix(f"{STUDIES}.").partition(".")[0]
            if name.startswith(f"{STUDIES}.") and not Path(places[0], study).is_dir():
                del sys.modules[name]


def _is_marked(value: object, marker: str, kind: type) -> bool:
    return isinstance(value, dict) and list(value) == [marker] and isinstance(value[marker], kind)
