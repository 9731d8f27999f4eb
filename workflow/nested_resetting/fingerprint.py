"""A digest of the code that makes an output: of its text, whatever the files' dates or places."""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_FROM = re.compile(r"^ *from (nested_resetting[\w.]*|\.[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN = re.compile(r"^ *import (nested_resetting[\w.]*)", re.MULTILINE)


@cache
def fingerprint(*modules: str) -> str:
    """Of the modules, named from within this package, and of all of it that they import."""
    found = set().union(*(_files(f"nested_resetting.{module}") for module in modules))
    waiting = list(found)
    while waiting:
        fresh = _imported_by(waiting.pop()) - found
        found |= fresh
        waiting += fresh
    for folder in {path.parent for path in found}:
        found |= {*folder.glob("*.mplstyle"), *folder.glob("*.typ")}
    return hashlib.sha256("".join(sorted(map(_text, found))).encode()).hexdigest()[:16]


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _imported_by(path: Path) -> frozenset[Path]:
    names = _PLAIN.findall(_text(path))
    for module, members in _FROM.findall(_text(path)):
        names += [f"{_absolute(module, path)}.{name}" for name in re.findall(r"\w+", members)]
    if path.parent == _PACKAGE / "model":
        # `Network.from_file` only hands over, so a new reader leaves every simulation as it is.
        names = [name for name in names if not name.startswith("nested_resetting.reading")]
    return frozenset().union(*map(_files, names))


def _absolute(module: str, importer: Path) -> str:
    """The full name of a module that may be named relative to the file that imports it."""
    rest = module.lstrip(".")
    if not (dots := len(module) - len(rest)):
        return module
    package = importer.parents[dots - 1].relative_to(_PACKAGE.parent)
    return ".".join([*package.parts, rest]).rstrip(".")


@cache
def _files(dotted: str) -> frozenset[Path]:
    """The modules and packages along a dotted name, whose last part may be neither."""
    if not dotted:
        return frozenset()
    place = _PACKAGE.parent.joinpath(*dotted.split("."))
    here = {path for path in (place / "__init__.py", place.with_suffix(".py")) if path.is_file()}
    return _files(dotted.rpartition(".")[0]) | here
