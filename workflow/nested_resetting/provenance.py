"""The versions and the digests of code that an output carries, which tell what made it."""

import ast
import os
import platform
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NamedTuple

from nested_resetting.calls import STUDIES, Call, in_project
from nested_resetting.editable import editable_modules, file_of, is_ours
from nested_resetting.fingerprint import PACKAGE, joined
from nested_resetting.version import __version__
from nested_resetting.watch import as_used, known_as, noted_files

# The packages that the library's simulators are built from; "" stands for the modules on top.
SIMULATOR = ("", "linalg", "model", "measurement", "simulation", "storage")
_DIGESTS = {"code", "modules", "files", "data_files"}  # in `versions`, beside the packages


def versions(*packages: str) -> dict[str, str]:
    """The versions of this package, of Python, of NumPy and of the named packages.

    No date, host or path is recorded: equal inputs are to give equal bytes.
    """
    loaded = {name: _version_of(name) for name in ("numpy", *packages)}
    return {"nested_resetting": __version__, "python": platform.python_version(), **loaded}


def simulator_versions() -> dict[str, str]:
    """The versions of the packages that every simulation uses."""
    return versions("numba", "randompack")


class Used(NamedTuple):
    """The editable code and the data on which a simulation depends, as absolute paths.

    A module that any job can find by its name is known by that name, so that it may move to another
    place. Every other file is known by its path, which starts from the project if it lies there.
    """

    modules: dict[str, str]
    files: dict[str, str]


def used_by(plan: object) -> Used:
    """What this job's simulation depends on: all that the job has used so far.

    The pipeline is left out, since it has no bearing on any number. If `plan` is not a study's own
    function, only the simulator counts: the other code has merely chosen the plan, which the file
    states in full.
    """
    imported = editable_modules()
    paths = frozenset([*noted_files(), *map(known_as, imported.values())])
    modules = _modules_among(paths, frozenset(imported))
    if not isinstance(plan, Call):
        return Used({name: modules[name] for name in modules if package_of(name) in SIMULATOR}, {})
    given = [known_as(in_project(path)) for path in plan.data_files.values()]
    others = paths - {*modules.values(), *given}
    return Used(
        {name: file for name, file in modules.items() if package_of(name) != "pipeline"},
        {_from_the_project(path): path for path in others if not is_ours(path)},
    )


@lru_cache(1)  # a job that makes many simulations asks the same for each
def _modules_among(paths: frozenset[str], imported: frozenset[str]) -> dict[str, str]:
    """The files among `paths` that a new job could import, by the names of their modules."""
    names = {*imported, *filter(None, map(_name_in_a_package, paths))}
    return {name: file for name in names if (file := known_as(file_of(name))) in paths}


def _name_in_a_package(path: str) -> str:
    """The name of the module of ours, or of a study, that is in this file. A worker may have it."""
    roots = {"nested_resetting": PACKAGE, STUDIES: Path(os.path.abspath(in_project("studies")))}
    for package, root in roots.items():
        if path.endswith(".py") and Path(path).is_relative_to(root):
            parts = Path(path).relative_to(root).with_suffix("").parts
            return ".".join([package, *parts]).removesuffix(".__init__")
    return ""


def _from_the_project(path: str) -> str:
    return path.removeprefix(os.path.join(os.path.abspath(in_project("")), ""))


@cache
def package_of(module: str) -> str | None:
    """Our package that holds this module: "" if it lies on top, and None if it is not ours."""
    top, package, *_ = *module.split("."), ""
    if top != "nested_resetting":
        return None
    return "" if (PACKAGE / f"{package}.py").exists() else package


def recorded_in(versions: Mapping[str, Any]) -> Used:
    """Today's places of the code and the data that a simulation file names. Nothing is imported."""
    return Used(
        {name: file_of(name) for name in versions.get("modules", ())},
        {path: known_as(in_project(path)) for path in versions.get("files", ())},
    )


def code_record(plan: object, used: Used) -> dict[str, Any]:
    """The entries by which a simulation file's `versions` tell which code and data it used.

    They are the digest of each module and each other file, one digest `code` of them all, and the
    versions of any further packages that the study imports.
    """
    modules, files = ({name: as_used(each[name]) for name in sorted(each)} for each in used)
    sources = [file for name, file in used.modules.items() if package_of(name) not in SIMULATOR]
    sources += [file for file in used.files.values() if file.endswith(".py")]
    installed = _imported_by(sources) - {*sys.stdlib_module_names, *editable_modules()}
    data = data_digests(plan)
    return {name: _version_of(name) for name in sorted(installed - _DIGESTS)} | {
        "code": joined([*modules.values(), *files.values(), *data.values()]),
        "modules": modules,
        "files": files,
        "data_files": data,
    }


def differences(then: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    """Say in which packages, and in which of the user's files, two records of versions differ."""
    found = [
        f"{name} was {then[name]}, and is {now[name]}"
        for name in now
        if name not in _DIGESTS and then.get(name, now[name]) != now[name]
    ]
    is_same_release = then.get("nested_resetting") == now.get("nested_resetting")
    return found + [
        f"{name} has changed"
        for part in ("modules", "files", "data_files")
        for name, digest in then.get(part, {}).items()
        if now[part].get(name) != digest and (is_same_release or not is_ours(file_of(name)))
    ]


def data_digests(plan: object) -> dict[str, str]:
    """The digests of the data files that a study's function is given, by argument."""
    paths = plan.data_files if isinstance(plan, Call) else {}
    return {name: as_used(in_project(paths[name])) for name in sorted(paths)}


def _imported_by(files: Iterable[str]) -> set[str]:
    """The top-level packages that the import statements of these files name."""
    names = set()
    for file in files:
        with suppress(OSError, SyntaxError, ValueError):  # it may be compiled, or edited meanwhile
            for node in ast.walk(ast.parse(Path(file).read_bytes())):
                if isinstance(node, ast.Import):
                    names |= {alias.name for alias in node.names}
                elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                    names.add(node.module)
    packages = {name.partition(".")[0] for name in names}
    return {name for name in packages if getattr(sys.modules.get(name), "__file__", None)}


def _version_of(package: str) -> str:
    return str(getattr(sys.modules.get(package), "__version__", "") or _installed(package))


@cache
def _installed(package: str) -> str:
    with suppress(PackageNotFoundError):
        return version(package)
    return "unknown"
