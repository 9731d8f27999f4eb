"""Text files, whichever editor or spreadsheet saved them, and however they are packed."""

import codecs
import gzip
import os
import re
import zipfile
import zlib
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import islice
from os import PathLike
from typing import Any

from nested_resetting.errors import InputError, shown

MAX_BYTES, MAX_LINES = 500_000_000, 10_001_000
MAX_LINE, PIECE, TOP = 10_000_000, 2**21, 100_000  # characters
_BLOCK, _HELD = 2**20, 16  # the bytes that are read at once; the blocks of a file that is kept
_RETURNS = re.compile(r"\r(?<!\r\r)\r*+\n")  # some files end their lines in CR CR LF
_WORKBOOK = "this is a workbook; save the sheet with the network as CSV"
_ARCHIVES = (b"PK\x03\x04", b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a")
_REMARKS = re.compile(r"(^|/)(__MACOSX/|\.|readme|licen[cs]e|meta\.)|/$", re.IGNORECASE)
_GRAPH_FILE = re.compile(r"\.(gml|graphml|gexf|net|paj|mtx|sif|lgl)$", re.IGNORECASE)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_text(path: str | PathLike[str], max_bytes: int = MAX_BYTES) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, which may be compressed."""
    return TextFile(path, max_bytes).whole()


def numbered_lines(pieces: Iterable[str]) -> Iterator[tuple[int, str]]:
    return enumerate((line for each in pieces for line in each.removesuffix("\n").split("\n")), 1)


class TextFile:
    """A file that is first only measured, so that its refusal takes little memory.

    `top` is the start of its text, from which the format is told. The whole text has `characters`
    characters in `lines` lines.
    """

    def __init__(self, path: str | PathLike[str], max_bytes: int = MAX_BYTES) -> None:
        self.name, self._max_bytes = str(path), max_bytes
        self._held: list[bytes] = []
        with closing(self._bytes()) as blocks:
            first = list(islice(blocks, _HELD + 1))
        if len(first) <= _HELD:  # a pipe cannot be read again
            self._held = first or [b""]
        start = b"".join(first)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{path}: {_WORKBOOK}")
        if start.startswith(_ARCHIVES) or start[257:263] in (b"ustar\0", b"ustar "):
            raise InputError(
                f"{path}: this is a workbook or an archive; unpack it, or save it as CSV"
            )
        for encoding in _encodings(start):
            self._encoding = encoding
            with suppress(UnicodeError):
                self.top, self.characters, self.lines = self._measured()
                return
        raise InputError(f"{path}: not text in a known encoding; save it as UTF-8")

    @property
    def top_lines(self) -> str:
        """The top, without a last line that is cut short."""
        return self.top if self.is_short else self.top[: self.top.rfind("\n") + 1]

    @property
    def is_short(self) -> bool:
        """Whether `top` is the whole text."""
        return self.characters <= TOP

    def whole(self) -> str:
        return "".join(self._blocks())

    def pieces(self, size: int = PIECE) -> Iterator[str]:
        """The text in one or more pieces of whole lines, each a little over `size` characters."""
        rest = ""
        for block in self._blocks():
            rest += block
            while len(rest) > size:
                end = rest.find("\n", size) + 1
                if (end or len(rest)) - rest.rfind("\n", 0, size) > MAX_LINE + 2:
                    raise InputError(f"{self.name}: the limit for a row is {MAX_LINE:,} characters")
                if end in (0, len(rest)):
                    break
                yield rest[:end]
                rest = rest[end:]
        yield rest

    def _measured(self) -> tuple[str, int, int]:
        top, last, characters, lines = "", "", 0, 0
        for block in self._blocks():
            if "\0" in block:
                raise UnicodeError
            top, last = top + block[: TOP - len(top)], block[-1:] or last
            characters, lines = characters + len(block), lines + block.count("\n")
            if lines > MAX_LINES:
                raise InputError(f"{self.name}: the limit is {round(MAX_LINES, -6):,} rows")
        return top, characters, lines + (last != "\n")

    def _blocks(self) -> Iterator[str]:
        """The decoded text, block by block, with every line ending in a plain newline.

        A carriage return at the end of a block is held back, since a newline may follow it.
        """
        waiting = ""
        for block in codecs.iterdecode(self._held or self._bytes(), self._encoding):
            text = waiting + block.replace("\ufeff", "").rstrip("\x1a")
            end = max(len(text.rstrip("\r")), len(text) - 8)
            text, waiting = text[:end], text[end:]
            yield _RETURNS.sub("\n", text).replace("\r", "\n") if "\r" in text else text
        yield "\n" * len(waiting)

    def _bytes(self) -> Generator[bytes, None, None]:
        limit, size = f"than the limit of {self._max_bytes / 1e6:g} MB", 0
        try:
            if os.path.getsize(self.name) > self._max_bytes:
                raise InputError(f"{self.name}: larger {limit}")
            with _unpacked(self.name) as (file, declared):
                while declared <= self._max_bytes and (block := file.read(_BLOCK)):
                    if (size := size + len(block)) > self._max_bytes:
                        break
                    yield block
        except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"{self.name}: cannot be read ({cause})") from None
        if max(size, declared) > self._max_bytes:
            raise InputError(f"{self.name}: unpacks to more {limit}")


@contextmanager
def _unpacked(path: str) -> Iterator[tuple[Any, int]]:
    """The content, and the size that a zip declares for it, or else 0."""
    with open(path, "rb") as file:
        start = file.peek(4)
        if start.startswith(b"PK\x03\x04") and zipfile.is_zipfile(path):
            with zipfile.ZipFile(file) as archive:
                member = archive.getinfo(_member(path, archive))
                with archive.open(member) as content:
                    yield content, member.file_size
        else:
            yield gzip.GzipFile(fileobj=file) if start.startswith(b"\x1f\x8b") else file, 0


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
