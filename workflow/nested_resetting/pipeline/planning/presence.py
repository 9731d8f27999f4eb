"""Tell whether any run of this workflow is alive in a folder.

Every run holds a shared lock on one file. The operating system drops that lock when the process
ends, however it ends.
"""

import fcntl
from contextlib import suppress
from pathlib import Path

from nested_resetting.pipeline.places import STATE


class Presence:
    """This process's lock. It lasts until its context ends, or else until the process does."""

    def __init__(self, working_folder: Path) -> None:
        (working_folder / STATE).mkdir(parents=True, exist_ok=True)
        self._file = (working_folder / STATE / "alive").open("a+")

    def __enter__(self) -> "Presence":
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def is_alone(self) -> bool:
        """Whether no other run is alive. If so, new runs wait until `announce` is called.

        On a file system that has no locks, the answer is always no.
        """
        with suppress(OSError):
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        return False

    def announce(self) -> None:
        with suppress(OSError):
            fcntl.flock(self._file, fcntl.LOCK_SH)
