"""The versions and the digests of code that an output carries, which tell what made it."""

import ast
import platform
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call, in_project
from nested_resetting.fingerprint import PACKAGE, as_used, editable_file, editable_modules, joined
from nested_resetting.version import __version__

# The packages that the library's simulators are built from; "" stands for the modules on top.
SIMULATOR = ("", "linalg", "model", "measurement", "simulation", "storage")


def versions(*packages: str) -> dict[str, str]:
    """This package, Python, NumPy and the named packages, which must have been imported.

    No date, host or path is recorded: equal inputs are to give equal bytes.
    """
    loaded = {name: str(sys.modules[name].__version__) for name in ("numpy", *packages)}
    return {"nested_resetting": __version__, "python": platform.python_version(), **loaded}


def simulator_versions() -> dict[str, str]:
    """The versions of the packages that every simulation uses."""
    return versions("numba", "randompack")


def modules_used(plan: object) -> dict[str, str]:
    """The files, by module, of the editable code on which this process's simulation depends.

    That is every module of ours or of the user's that has been imported, apart from the pipeline,
    which has no bearing on any number. If `plan` is not a study's own function, only the simulator
    counts: the other code has merely chosen the plan, which the file states in full.
    """
    return {
        name: file
        for name, file in editable_modules().items()
        if name != "__main__" and package_of(name) != "pipeline"
        if isinstance(plan, Call) or package_of(name) in SIMULATOR
    }


def package_of(module: str) -> str | None:
    """Our package that holds this module: "" if it lies on top, and None if it is not ours."""
    top, package, *_ = *module.split("."), ""
    if top != "nested_resetting":
        return None
    return "" if (PACKAGE / f"{package}.py").exists() else package


def our_file(module: str) -> str:
    """The file of this module within our package, or "" if it has none. Nothing is imported."""
    stem = PACKAGE.joinpath(*module.split(".")[1:])
    paths = () if package_of(module) is None else (stem / "__init__.py", stem.with_suffix(".py"))
    return next((str(path) for path in paths if path.is_file()), "")


def file_of(module: str) -> str:
    """The editable file that this module would be imported from today, or "" if there is none.

    To find a module of the user's, the packages above it are imported.
    """
    if (ours := our_file(module)) or package_of(module) not in (None, "studies"):
        return ours
    with suppress(ImportError, ValueError):
        return editable_file(find_spec(module)) or ""
    return ""


def code_record(plan: object, modules: Mapping[str, str]) -> dict[str, Any]:
    """The entries by which a simulation file's `versions` tell which code and data it used.

    They are the digest of each module and each data file, one digest `code` of them all, and the
    versions of any further packages that the study imports.
    """
    digests = {name: as_used(modules[name]) for name in sorted(modules)}
    of_study = [file for name, file in modules.items() if package_of(name) not in SIMULATOR]
    installed = _imported_by(of_study) - {*sys.stdlib_module_names, *editable_modules()}
    data = data_digests(plan)
    return {name: _version_of(name) for name in sorted(installed)} | {
        "code": joined([*digests.values(), *data.values()]),
        "modules": digests,
        "data_files": data,
    }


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
    if hasattr(sys.modules[package], "__version__"):
        return str(sys.modules[package].__version__)
    with suppress(PackageNotFoundError):
        return version(package)
    return "unknown"
