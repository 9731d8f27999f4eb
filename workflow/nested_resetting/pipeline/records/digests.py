"""Digests of the code and the data files that make a result.

A digest depends on what a file says, and not on its date or its place. In Python code, comments,
docstrings and blank lines do not count.
"""

import glob
import hashlib
import os
import re
import stat
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

MISSING = "missing"  # the digest of a file that cannot be read
OUTPUT_FOLDERS = ("results", "figures", "logs")
# The digests that were worked out before, by path, each with the file's `state` at the time.
remembered: dict[str, list[str]] = {}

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


def fingerprint(path: str | Path) -> str:
    """The digest that a file has now.

    The digest of a folder covers its files and their names, and so does that of a pattern with `*`.
    If the path ends in a slash, only the names directly within the folder count.
    """
    return _over_files(os.fspath(path), _content)


def state(path: str) -> str:
    """A text that changes whenever these files are written, even with what they held before."""
    return _over_files(path, _state)


def matching(pattern: str) -> list[str]:
    """The paths that fit a pattern in which only `*` has a special meaning."""
    return glob.glob(glob.escape(pattern).replace("[*]", "*"))


def _over_files(path: str, describe: Callable[[str, os.stat_result], str]) -> str:
    with suppress(OSError):
        if stat.S_ISREG((status := os.stat(path)).st_mode):
            return describe(path, status)
        if path.endswith(os.sep):
            names = {name for name in os.listdir(path) if not name.startswith((".", "__pycache__"))}
            return joined(sorted(names - {*OUTPUT_FOLDERS}))
    if os.path.isdir(path):
        top, files = path, sorted(files_in(Path(path)))
    elif "*" in path and (matches := matching(path)):
        top = os.path.dirname(path.partition("*")[0])
        files = sorted(map(Path, filter(os.path.isfile, matches)))
    else:
        return MISSING
    return joined(f"{file.relative_to(top)} {_over_files(str(file), describe)}" for file in files)


def _state(path: str, status: os.stat_result) -> str:
    return f"{status.st_size} {status.st_ino} {status.st_mtime_ns} {_changed(path, status)}"


def _changed(path: str, status: os.stat_result) -> float:
    """When the file last changed. To link or protect one of our simulations is no change."""
    is_simulation = path.endswith(".h5") and "/results/" in f"/{path}"
    return status.st_mtime if is_simulation else status.st_ctime


def _content(path: str, status: os.stat_result) -> str:
    before, changed = _state(path, status), _changed(path, status)
    if path in remembered and remembered[path][0] == before:
        return remembered[path][1]
    # Within one tick of the file system's clock, a file could change again and keep its state.
    is_settled = time.time() - changed > (0.05 if changed % 1 else 2)
    if path.endswith(".py"):
        digest = joined([without_prose(Path(path).read_text("utf-8", "surrogateescape"))])
    else:
        with open(path, "rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()[:16]
    if is_settled:
        remembered[path] = [before, digest]
    return digest


def files_in(top: Path) -> Iterator[Path]:
    """The files below this folder, apart from hidden ones and Python's caches."""
    for folder, folders, names in os.walk(top, followlinks=True):
        folders[:] = [name for name in folders if not name.startswith((".", "__pycache__"))]
        if Path(folder).is_symlink() and Path(folder).parent.resolve().is_relative_to(
            Path(folder).resolve()
        ):
            folders[:] = names[:] = []  # the link leads back up
        yield from (Path(folder, name) for name in names if not name.startswith("."))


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
