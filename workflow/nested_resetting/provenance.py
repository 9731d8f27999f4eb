"""The versions that an output carries."""

import ast
import platform
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call, in_project
from nested_resetting.fingerprint import (
    SIMULATOR,
    as_used,
    editable_modules,
    joined,
    simulator_digest,
)
from nested_resetting.version import __version__


def versions(*packages: str) -> dict[str, str]:
    """This package, Python, NumPy and the named packages, which must have been imported.

    No date, host or path is recorded: equal inputs are to give equal bytes.
    """
    loaded = {name: str(sys.modules[name].__version__) for name in ("numpy", *packages)}
    return {"nested_resetting": __version__, "python": platform.python_version(), **loaded}


def simulator_versions() -> dict[str, str]:
    """The versions behind a simulation. `code` is the digest of the simulator."""
    return versions("numba", "randompack") | {"code": simulator_digest()}


def study_modules() -> dict[str, str]:
    """The files, by module, of the editable code that has been imported beyond the simulator.

    The code that plans and starts jobs does not count, because it has no bearing on any number.
    """

    def counts(name: str, file: str) -> bool:
        top, _, rest = name.partition(".")
        if top != "nested_resetting":
            return top != "__main__"
        in_a_package = "." in rest or Path(file).name == "__init__.py"
        return in_a_package and rest.partition(".")[0] not in ("", *SIMULATOR, "jobs", "planning")

    return {name: file for name, file in editable_modules().items() if counts(name, file)}


def study_digest(call: Call, modules: Mapping[str, str]) -> str:
    """One digest of these modules' files and of the call's data files."""
    files = [modules[name] for name in sorted(modules)]
    files += [str(in_project(path)) for _, path in sorted(call.data_files.items())]
    return joined(map(as_used, files))


def study_versions(call: Call, modules: Mapping[str, str]) -> dict[str, Any]:
    """What a study adds to a simulation's versions: the packages that it imports, and its code."""
    installed = _imported_by(modules.values()) - {*sys.stdlib_module_names, *editable_modules()}
    packages = {name: _version_of(name) for name in sorted(installed)}
    return packages | {"study_code": study_digest(call, modules), "study_modules": sorted(modules)}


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
    if hasattr(sys.modules[package], "__version__"):
        return str(sys.modules[package].__version__)
    with suppress(PackageNotFoundError):
        return version(package)
    return "unknown"
