"""Files that appear whole or not at all.

The rules write files too, so this module has only the standard library to build on.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

PathName = str | os.PathLike[str]


@contextmanager
def draft_of(path: PathName) -> Iterator[Path]:
    """Give a private path at which to make a file, and at the end rename that file to `path`.

    A failure leaves any older file as it was.
    """
    target = Path(path)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".draft-", dir=target.parent) as folder:
            yield (draft := Path(folder, target.name))
            draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(target)) from error


@contextmanager
def whole_file(path: PathName) -> Iterator[BinaryIO]:
    """Open a file that takes its name only once all of it is on the disk."""
    with draft_of(path) as draft, draft.open("w+b") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def write_text(path: PathName, text: str) -> None:
    with whole_file(path) as file:
        file.write(text.encode())
