"""The text of a user's file, whichever editor or spreadsheet saved it. This needs no NumPy."""

import math
import os
import re
from os import PathLike

from charset_normalizer import from_bytes

from nested_resetting.errors import InputError

_NARROW, _WIDE = ["utf_8", "cp1252"], ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_LINE_END = re.compile(r"\r(?:\r?\n)?")  # some files end their lines in CR CR LF


def read_bytes(path: str | PathLike[str], max_bytes: int) -> bytes:
    try:
        with open(path, "rb") as file:
            size = os.path.getsize(path)  # a pipe has the size 0
            data = b"" if size > max_bytes else file.read(size or max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if max(size, len(data)) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes / 1e6:g} MB")
    return data


def decoded(name: str, data: bytes) -> str:
    """The text in UTF-8, UTF-16, UTF-32 or Windows-1252, with every line ending in a newline.

    A table of short names is too unlike prose for the library's ranking of the encodings. So only
    a file with many zero bytes can be in UTF-16 or UTF-32, and Windows-1252 comes last.
    """
    encodings = _WIDE if data.count(0) > len(data) / 20 else _NARROW
    found = from_bytes(data, cp_isolation=encodings, threshold=math.inf, preemptive_behaviour=False)
    match = min(found, key=lambda each: each.encoding == "cp1252", default=None)
    if match is None or "\0" in str(match):
        raise InputError(f"{name}: not text in a known encoding; save it as UTF-8")
    return _LINE_END.sub("\n", str(match).replace("\ufeff", "").rstrip("\x1a"))
