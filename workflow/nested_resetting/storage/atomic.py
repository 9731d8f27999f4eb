"""Files that appear whole or not at all."""

import glob
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

PathName = str | os.PathLike[str]


@contextmanager
def whole_file(path: PathName) -> Iterator[BinaryIO]:
    """Write beside `path` and rename at the end; a failure leaves any older file as it was."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    for abandoned in target.parent.glob(f".{glob.escape(target.name)}.*.part"):
        abandoned.unlink(missing_ok=True)
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex}.part")
    try:
        with draft.open("w+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(target)) from error
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: PathName, text: str) -> None:
    with whole_file(path) as file:
        file.write(text.encode())
