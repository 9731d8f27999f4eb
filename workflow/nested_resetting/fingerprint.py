"""A digest of the code that makes an output: of its text, whatever the files' dates or places."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from (nested_resetting[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def fingerprint(*modules: str) -> str:
    """Of the modules, named from within this package, and all of it that they import at the top."""
    found = set().union(*(_files(f"nested_resetting.{module}") for module in modules))
    waiting = list(found)
    while waiting:
        fresh = _imported_by(waiting.pop()) - found
        found |= fresh
        waiting += fresh
    found |= {sheet for folder in {p.parent for p in found} for sheet in folder.glob("*.mplstyle")}
    return hashlib.sha256("".join(sorted(map(_text, found))).encode()).hexdigest()[:16]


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
