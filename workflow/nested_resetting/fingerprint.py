"""Digests of the code and the data files that make a result.

A digest depends on what a file says, and not on its date or its place. In Python code, comments,
docstrings and blank lines do not count. A job notes the digest of each file at the moment when it
imports the file, so a later edit is never mistaken for the code that ran.
"""

import hashlib
import os
import re
import sys
import sysconfig
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

PACKAGE = Path(__file__).resolve().parent
MISSING = "missing"  # the digest of a file that cannot be read
_LARGEST_READ = 500_000_000  # bytes; a larger data file is known by its size and its date

# Python's own tokenizer and syntax tree differ between versions, and a job may run on another
# Python than the planner. So a pattern finds the comments and the strings.
_COMMENT_OR_STRING = re.compile(
    r"(#[^\n]*"
    r'|"""(?:[^"\\]|\\.|"(?!""))*+"""'
    r"|'''(?:[^'\\]|\\.|'(?!''))*+'''"
    r'|"(?:[^"\\\n]|\\.)*+"'
    r"|'(?:[^'\\\n]|\\.)*+')",
    re.DOTALL,
)
_PREFIX = re.compile(r"(?<!\w)[A-Za-z]{1,2}\Z")
_DOCSTRING = re.compile(r"[ \t]*[rRuU]?\0[ \t]*")

_noted: dict[str, str] = {}  # by absolute path, the digest that a file had when it was first used


def fingerprint(path: str | Path) -> str:
    """The digest that the file has now."""
    try:
        if str(path).endswith(".py"):
            text = Path(path).read_text(encoding="utf-8", errors="surrogateescape")
            return joined([without_prose(text)])
        if (status := os.stat(path)).st_size > _LARGEST_READ:
            return joined([str(status.st_size), str(status.st_mtime_ns)])
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return MISSING


def joined(parts: Iterable[str]) -> str:
    """One digest for several texts or digests."""
    return hashlib.sha256("\n".join(parts).encode(errors="surrogateescape")).hexdigest()[:16]


def without_prose(text: str) -> str:
    """Python code without its comments, docstrings, blank lines and trailing spaces."""
    pieces = _COMMENT_OR_STRING.split(text)
    strings, skeleton = [], pieces[0]  # the skeleton is the code, with \0 for each string
    for before, found, after in zip(pieces[::2], pieces[1::2], pieces[2::2], strict=False):
        if not found.startswith("#"):
            prefix = _PREFIX.search(before[-3:])
            if prefix and {*prefix[0].lower()} & {*"ft"} and found.count("{") > found.count("}"):
                return text  # the pattern cannot follow quotes that are nested in an f-string
            strings.append(found)
            skeleton += "\0"
        skeleton += after
    if skeleton.count("\0") != len(strings):
        return text
    kept, unused, depth = [""], iter(strings), 0
    for line in skeleton.split("\n"):
        is_statement = not depth and not kept[-1].endswith("\\")
        if is_statement and _DOCSTRING.fullmatch(line):
            next(unused)
        elif line.strip():
            kept.append(re.sub("\0", lambda _: next(unused), line.rstrip()))
            depth += sum(map(line.count, "([{")) - sum(map(line.count, ")]}"))
    return "\n".join(kept)


def note(path: str | Path) -> str:
    """Record that this process uses the file, and return the digest that it had at first use."""
    if (absolute := os.path.abspath(path)) not in _noted:
        _noted[absolute] = fingerprint(absolute)
    return _noted[absolute]


def as_used(path: str | Path) -> str:
    """The digest that was noted for the file, or else the digest that it has now."""
    return _noted.get(os.path.abspath(path)) or fingerprint(path)


def noted_files() -> dict[str, str]:
    """The digests of the editable modules and the data files that this process has used."""
    for path in editable_modules().values():
        note(path)
    return dict(_noted)


def editable_modules() -> dict[str, str]:
    """The files of the imported modules that are ours or the user's, by the modules' names."""
    specs = {name: getattr(module, "__spec__", None) for name, module in list(sys.modules.items())}
    return {name: path for name, spec in specs.items() if (path := editable_file(spec))}


def editable_file(spec: ModuleSpec | None) -> str | None:
    """The module's file, unless it belongs to Python or to another installed package."""
    if not isinstance(spec, ModuleSpec) or not spec.has_location or not spec.origin:
        return None
    return spec.origin if is_editable(spec.origin) else None


def is_editable(path: str) -> bool:
    """Whether the file is ours or the user's. Our own files count wherever they are installed."""
    installed = "/site-packages/" in path or "/dist-packages/" in path
    return is_ours(path) or not (installed or path.startswith(_standard_library()))


def is_ours(path: str) -> bool:
    return path.startswith(f"{Path(__file__).parent}{os.sep}")


def note_imports() -> None:
    """From now on, note each editable module just before Python reads it."""
    noted_files()
    sys.meta_path.insert(0, _NotingFinder())


class _NotingFinder:
    """A finder that leaves the search to Python's other finders, and notes what they find."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if hasattr(finder, "find_spec") and (spec := finder.find_spec(name, path, target)):
                if file := editable_file(spec):
                    note(file)
                return spec
        return None


@cache
def _standard_library() -> tuple[str, ...]:
    bases = {"base": sys.base_prefix, "platbase": sys.base_exec_prefix}
    folders = [sysconfig.get_path(name, vars=dict(bases)) for name in ("stdlib", "platstdlib")]
    return tuple(f"{folder}{os.sep}" for folder in folders)
