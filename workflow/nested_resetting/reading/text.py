"""Text files, whichever editor or spreadsheet saved them."""

import codecs
import gzip
import re
import zlib
from os import PathLike

from nested_resetting.errors import InputError

MAX_BYTES = 50_000_000
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"BZh91AY", b"\xfd7zXZ")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_text(path: str | PathLike[str], max_bytes: int = MAX_BYTES) -> str:
    """UTF-8, UTF-16, UTF-32 or else Windows-1252, maybe gzipped. Newlines become plain."""
    try:
        with open(path, "rb") as file:
            packed = file.peek(2).startswith(b"\x1f\x8b")
            data = (gzip.GzipFile(fileobj=file) if packed else file).read(max_bytes + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"{path}: cannot be read ({getattr(error, 'strerror', 0) or error})"
        ) from None
    if len(data) > max_bytes:
        size = "unpacks to more" if packed else "larger"
        raise InputError(f"{path}: {size} than the limit of {max_bytes / 1e6:g} MB")
    if data.startswith(_ARCHIVES) or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(
            f"{path}: this is a workbook or an archive; unpack it, or save it as plain text or CSV"
        )
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return re.sub(r"\r*\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a"))
    raise InputError(f"{path}: not text in a known encoding; save it as UTF-8")


def _encodings(data: bytes) -> list[str]:
    if marked := [encoding for mark, encoding in _MARKS if data.startswith(mark)]:
        return marked[:1]
    if data.count(0) > len(data) / 20:  # a stray zero does not make it UTF-16
        return ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252", "latin-1"]
