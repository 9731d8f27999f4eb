"""The file of a network, unpacked and decoded."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from os import PathLike

from xopen import xopen

from nested_resetting.errors import InputError, shown
from nested_resetting.text import decoded, read_bytes

MAX_BYTES, MAX_LINES = 500_000_000, 10_001_000
MAX_LINE, PIECE, TOP = 10_000_000, 2**21, 100_000  # characters
_BLOCK = 2**20  # bytes that are unpacked at once
_WORKBOOK = "this is a workbook; save the sheet with the network as CSV"
_NO_TEXT = re.compile(rb"\xd0\xcf\x11\xe0|PK\x03\x04|7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[\0 ]")
_REMARKS = re.compile(r"(^|/)(__MACOSX/|\.|readme|licen[cs]e|meta\.)|/$", re.IGNORECASE)
_GRAPH_FILE = re.compile(r"\.(gml|graphml|gexf|net|paj|mtx|sif|lgl)$", re.IGNORECASE)


def numbered_lines(pieces: Iterable[str]) -> Iterator[tuple[int, str]]:
    return enumerate((line for each in pieces for line in each.removesuffix("\n").split("\n")), 1)


class TextFile:
    """A file's `text`, which has so many `lines`. The format is told from its `top`."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self.name = str(path)
        self.text = decoded(self.name, _unpacked(self.name, read_bytes(path, MAX_BYTES)))
        self.top, self.is_short = self.text[:TOP], len(self.text) <= TOP
        self.lines = self.text.count("\n") + (not self.text.endswith("\n"))
        if self.lines > MAX_LINES:
            raise InputError(f"{self.name}: the limit is {round(MAX_LINES, -6):,} rows")

    @property
    def top_lines(self) -> str:
        """The top, without a last line that is cut short."""
        return self.top if self.is_short else self.top[: self.top.rfind("\n") + 1]

    def pieces(self, size: int = PIECE) -> Iterator[str]:
        """The text in one or more pieces of whole lines, each a little over `size` characters."""
        text, start = self.text, 0
        while start < len(text) or not start:
            end = text.find("\n", start + size) + 1 or len(text) + 1
            if end - text.rfind("\n", 0, start + size) > MAX_LINE + 2:
                raise InputError(f"{self.name}: the limit for a row is {MAX_LINE:,} characters")
            yield text[start:end]
            start = end


def _unpacked(name: str, data: bytes) -> bytes:
    """The content of a zip, or of a file that gzip, bzip2, xz or zstd has compressed."""
    try:
        if zipfile.is_zipfile(io.BytesIO(data)):
            archive = zipfile.ZipFile(io.BytesIO(data))
            content = archive.open(_member(name, archive.namelist()))
        else:
            content = xopen(io.BytesIO(data), "rb", threads=0)
        with content:
            blocks = iter(partial(content.read, _BLOCK), b"")
            data = b"".join(islice(blocks, MAX_BYTES // _BLOCK + 1))
    except InputError:
        raise
    except Exception as error:  # each kind of compression has errors of its own
        raise InputError(f"{name}: cannot be read ({error})") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{name}: unpacks to more than the limit of {MAX_BYTES / 1e6:g} MB")
    if _NO_TEXT.match(data):
        raise InputError(f"{name}: this is a workbook or an archive; unpack it, or save it as CSV")
    return data


def _member(name: str, members: list[str]) -> str:
    """The one network in a zip. Beside a graph file, a text is taken for its description."""
    if {"[Content_Types].xml", "mimetype"} & set(members):
        raise InputError(f"{name}: {_WORKBOOK}")
    names = [each for each in members if not _REMARKS.search(each)]
    if any(map(_GRAPH_FILE.search, names)):
        names = [each for each in names if not each.endswith((".txt", ".md", ".html", ".pdf"))]
    if len(names) != 1:
        raise InputError(f"{name}: this zip holds {shown(names)}; unpack it, and name one network")
    return names[0]
