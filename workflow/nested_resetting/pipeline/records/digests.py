"""Digests of the code and the data files that make a result.

A digest depends on what a file says, and not on its date or its place. In Python code, comments,
docstrings and blank lines do not count.
"""

import glob
import hashlib
import os
import re
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

MISSING = "missing"  # the digest of a file that cannot be read
OUTPUT_FOLDERS = ("results", "figures", "logs")
# The digests of simulations and of large files by path, each with the file's `state` at the time.
remembered: dict[str, list[str]] = {}
_LARGE = 1_000_000  # bytes
_SETTLED = 2  # seconds; a file that is younger could change again and keep its date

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
    return _over_files(path, _status)


def _over_files(path: str, describe: Callable[[str], str]) -> str:
    try:
        if os.path.isfile(path):
            return describe(path)
        if path.endswith(os.sep):
            passed_over = (".", "__pycache__")
            names = {name for name in os.listdir(path) if not name.startswith(passed_over)}
            return joined(sorted(names - {*OUTPUT_FOLDERS}))
    except OSError:
        return MISSING
    if os.path.isdir(path):
        top, files = path, sorted(files_in(Path(path)))
    elif "*" in path and (matches := glob.glob(glob.escape(path).replace("[*]", "*"))):
        top = os.path.dirname(path.partition("*")[0])
        files = sorted(map(Path, filter(os.path.isfile, matches)))
    else:
        return MISSING
    return joined(f"{file.relative_to(top)} {_over_files(str(file), describe)}" for file in files)


def _status(path: str) -> str:
    status = os.stat(path)
    # Linking or protecting one of our simulations sets its time of change, but writes nothing.
    changed = 0 if path.endswith(".h5") and "/results/" in path else status.st_ctime_ns
    return f"{status.st_size} {status.st_ino} {status.st_mtime_ns} {changed}"


def _content(path: str) -> str:
    if path.endswith(".py"):
        text = Path(path).read_text(encoding="utf-8", errors="surrogateescape")
        return joined([without_prose(text)])
    before = _status(path := os.path.abspath(path))
    if path in remembered and remembered[path][0] == before:
        return remembered[path][1]
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        is_settled = status.st_mtime < time.time() - _SETTLED
        digest = hashlib.file_digest(file, "sha256").hexdigest()[:16]
    if is_settled and (status.st_size > _LARGE or path.endswith(".h5")):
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
