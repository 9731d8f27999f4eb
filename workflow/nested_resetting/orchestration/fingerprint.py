"""A digest of the code that a job runs, so that a change to it reruns that job and no other."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^\s*from (nested_resetting[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def fingerprint(script: Path, *modules: str) -> str:
    """Of a script, any further modules, and all of this package that they import, by content."""
    found = {script}.union(*map(_files, modules))
    waiting = list(found)
    while waiting:
        fresh = _imported_by(waiting.pop()) - found
        found |= fresh
        waiting += fresh
    found |= {sheet for path in found for sheet in _style_sheets(path.parent)}
    return hashlib.sha256("".join(sorted(map(_text, found))).encode()).hexdigest()[:16]


@cache
def _style_sheets(folder: Path) -> tuple[Path, ...]:
    return tuple(folder.glob("*.mplstyle"))


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _imported_by(path: Path) -> frozenset[Path]:
    imports = _IMPORT.findall(_text(path))
    names = [f"{module}.{name}" for module, names in imports for name in re.findall(r"\w+", names)]
    return frozenset().union(*map(_files, names))


@cache
def _files(dotted: str) -> frozenset[Path]:
    """The modules and packages along a dotted name, whose last part may be neither."""
    if not dotted:
        return frozenset()
    place = _ROOT.joinpath(*dotted.split("."))
    here = {path for path in (place / "__init__.py", place.with_suffix(".py")) if path.is_file()}
    return _files(dotted.rpartition(".")[0]) | here
