"""Digests of the code and the data files that make a result.

A digest depends on what a file says, and not on its date or its place. In Python code, comments,
docstrings and blank lines do not count.
"""

import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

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


def fingerprint(path: str | Path) -> str:
    """The digest that the file has now. That of a folder covers its files and their names."""
    if os.path.isdir(path):
        files = sorted(files_in(Path(path)))
        return joined(f"{file.relative_to(path)} {fingerprint(file)}" for file in files)
    if not os.path.isfile(path):
        return MISSING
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
