"""Which code can be edited: ours and the user's, but not Python's or another package's."""

import os
import sys
import sysconfig
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from nested_resetting import studies

_OURS = f"{Path(__file__).parent}{os.sep}"
_SEARCH_PATH = [path for path in sys.path if path]  # before a study's code has added to it


@cache
def is_editable(path: str) -> bool:
    """Whether the file is ours or the user's. Our own files count wherever they are installed."""
    installed = "/site-packages/" in path or "/dist-packages/" in path
    return is_ours(path) or not (installed or path.startswith(_standard_library()))


def is_ours(path: str) -> bool:
    return path.startswith(_OURS)


def editable_file(spec: ModuleSpec | None) -> str | None:
    """The module's file, unless it belongs to Python or to another installed package."""
    if not isinstance(spec, ModuleSpec) or not spec.has_location or not spec.origin:
        return None
    return os.path.abspath(spec.origin) if is_editable(spec.origin) else None


def editable_modules() -> dict[str, str]:
    """The files of the imported modules that are ours or the user's, by the modules' names."""
    specs = {name: getattr(module, "__spec__", None) for name, module in list(sys.modules.items())}
    return {name: path for name, spec in specs.items() if (path := editable_file(spec))}


def file_of(module: str) -> str:
    """The editable file that a new job would find under this name, or "". Nothing is imported."""
    name, *inner = module.split(".")
    spec = sys.modules[name].__spec__ if name == "nested_resetting" else _top_level(name)
    for part in inner:
        places = studies.__path__ if name == studies.__name__ else _places_in(spec)
        name, spec = f"{name}.{part}", PathFinder.find_spec(part, list(places))
    return editable_file(spec) or ""


def _top_level(name: str) -> ModuleSpec | None:
    """Ask Python's finders in turn. Some packages are installed editable by a finder."""
    projects = [os.path.dirname(folder) for folder in studies.__path__[1:]]
    for finder in filter(lambda finder: hasattr(finder, "find_spec"), sys.meta_path):
        places = [*_SEARCH_PATH, *projects] if finder is PathFinder else None
        if name.isidentifier() and (spec := finder.find_spec(name, places)):
            return spec
    return None


def _places_in(package: ModuleSpec | None) -> list[str]:
    return list(package.submodule_search_locations or ()) if package else []


@cache
def _standard_library() -> tuple[str, ...]:
    bases = {"base": sys.base_prefix, "platbase": sys.base_exec_prefix}
    folders = [sysconfig.get_path(name, vars=dict(bases)) for name in ("stdlib", "platstdlib")]
    return tuple(f"{folder}{os.sep}" for folder in folders)
