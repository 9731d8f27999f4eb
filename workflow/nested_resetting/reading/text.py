"""Text files, whichever editor or spreadsheet saved them, and however they are packed."""

import codecs
import gzip
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from typing import Any

from nested_resetting.errors import InputError, shown

MAX_BYTES, MAX_LINES = 500_000_000, 10_001_000
_HELD = 2**24  # bytes that are kept before it is known that a file is within the limits
_WORKBOOK = "this is a workbook; save the sheet with the network as CSV"
_ARCHIVES = (b"PK\x03\x04", b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a")
_REMARKS = re.compile(r"(^|/)(__MACOSX/|\.|readme|licen[cs]e|meta\.)|/$", re.IGNORECASE)
_GRAPH_FILE = re.compile(r"\.(gml|graphml|gexf|net|paj|mtx|sif)$", re.IGNORECASE)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_text(path: str | PathLike[str], max_bytes: int = MAX_BYTES) -> str:
    """UTF-8, UTF-16, UTF-32 or else Windows-1252, maybe in gzip or zip. Newlines become plain."""
    try:
        data = _within_limits(path, max_bytes)
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({cause})") from None
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: {_WORKBOOK}")
    if data.startswith(_ARCHIVES) or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{path}: this is a workbook or an archive; unpack it, or save it as CSV")
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding).replace("\ufeff", "").rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return re.sub(r"\r+\n?", _newlines, text) if "\r" in text else text
    raise InputError(f"{path}: not text in a known encoding; save it as UTF-8")


def _newlines(found: re.Match[str]) -> str:
    return "\n" if found[0].endswith("\n") else "\n" * len(found[0])


def _within_limits(path: str | PathLike[str], max_bytes: int) -> bytes:
    """A large file is first only measured, so that its refusal takes little memory."""
    limit = f"than the limit of {max_bytes / 1e6:g} MB"
    if os.path.getsize(path) > max_bytes:
        raise InputError(f"{path}: larger {limit}")
    with _unpacked(path) as file:
        chunk, size, lines = file.read(_HELD), 0, 0
        whole = chunk if len(chunk) < _HELD else None
        while chunk:
            size, lines = size + len(chunk), lines + (chunk.count(b"\n") or chunk.count(b"\r"))
            if size > max_bytes:
                raise InputError(f"{path}: unpacks to more {limit}")
            if lines > MAX_LINES:
                raise InputError(f"{path}: the limit is {round(MAX_LINES, -6):,} rows")
            chunk = file.read(_HELD)
    if whole is not None:
        return bytes(whole)
    with _unpacked(path) as file:
        return bytes(file.read(max_bytes))


@contextmanager
def _unpacked(path: str | PathLike[str]) -> Iterator[Any]:
    with open(path, "rb") as file:
        start = file.peek(4)
        if start.startswith(b"PK\x03\x04") and zipfile.is_zipfile(path):
            with zipfile.ZipFile(file) as archive, archive.open(_member(path, archive)) as member:
                yield member
        else:
            yield gzip.GzipFile(fileobj=file) if start.startswith(b"\x1f\x8b") else file


def _member(path: str | PathLike[str], archive: zipfile.ZipFile) -> str:
    """The one network in a zip. Beside a graph file, a text is taken for its description."""
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise InputError(f"{path}: {_WORKBOOK}")
    names = [name for name in archive.namelist() if not _REMARKS.search(name)]
    if any(map(_GRAPH_FILE.search, names)):
        names = [name for name in names if not name.endswith((".txt", ".md", ".html", ".pdf"))]
    if len(names) != 1:
        raise InputError(f"{path}: this zip holds {shown(names)}; unpack it, and name one network")
    return names[0]


def _encodings(data: bytes) -> list[str]:
    if marked := [encoding for mark, encoding in _MARKS if data.startswith(mark)]:
        return marked[:1]
    if data.count(0) > len(data) / 20:  # a stray zero does not make it UTF-16
        return ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252", "latin-1"]
