"""Do the outputs on disk belong to a task? Jobs leave the records that tell.

In the folder of tasks, each output has a stamp: the task that last made it, a digest of its content
and the parameters of its data. Each finished task has a receipt, which lists its outputs and the
content of its inputs. Neither depends on dates, on `.snakemake`, or on where the folder is.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

_ENDS = 2**16  # bytes


class Stamps:
    """What it has read is remembered, so a later look at the files needs a new one."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._contents: dict[str, str | None] = {}

    def vouch_for(self, digest: str) -> bool:
        """Whether the task has run on today's inputs, and nothing has replaced its outputs since.

        An output that was deleted does not matter here: Snakemake makes it again if it is needed.
        """
        if not (receipt := _read(self._receipt(digest))):
            return False
        for path in map(self._path, receipt["outputs"]):
            stamp = self.stamp(path)
            edited_table = path.endswith(".csv")  # it is kept, for the claims to judge
            if stamp.get("task") != digest:
                return False
            if not edited_table and self.content(path) not in (None, stamp["content"]):
                return False
        return all(self.content(self._path(key)) == was for key, was in receipt["inputs"].items())

    def outputs_of(self, digest: str) -> list[str]:
        return [self._path(key) for key in _read(self._receipt(digest)).get("outputs", [])]

    def stamp(self, path: str) -> dict[str, Any]:
        return _read(self._stamp(path))

    def content(self, path: str) -> str | None:
        """A digest of the file. A simulation that was deleted after use counts as it was."""
        if path not in self._contents:
            self._contents[path] = _content(path)
            if self._contents[path] is None and path.endswith(".h5"):
                self._contents[path] = self.stamp(path).get("content")
        return self._contents[path]

    def revoke(self, outputs: Iterable[str]) -> None:
        for path in outputs:
            self._stamp(path).unlink(missing_ok=True)

    def record(
        self, digest: str, inputs: Mapping[str, str | None], outputs: list[str], label: Any
    ) -> None:
        """`inputs` has the content that each had when the job began."""
        for path in outputs:
            write_json(
                self._stamp(path), {"task": digest, "content": _content(path), "label": label}
            )
        receipt = {
            "inputs": {self._key(path): content for path, content in inputs.items()},
            "outputs": list(map(self._key, outputs)),
        }
        write_json(self._receipt(digest), receipt)

    def _key(self, path: str) -> str:
        """Files are known from the folder of results, which may be moved or given a prefix."""
        return path if os.path.isabs(path) else os.path.relpath(path, self.folder.parent)

    def _path(self, key: str) -> str:
        return os.path.normpath(os.path.join(self.folder.parent, key))

    def _stamp(self, path: str) -> Path:
        name = hashlib.sha256(os.fsencode(self._key(path))).hexdigest()[:20]
        return self.folder / "stamps" / f"{name}.json"

    def _receipt(self, digest: str) -> Path:
        return self.folder / digest / "receipt.json"


def write_json(path: Path, data: Any) -> None:
    """Readers never see a part of the file. One that a crash loses costs only a job."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.urandom(6).hex()}")
    try:
        draft.write_text(json.dumps(data), encoding="utf-8")
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None


def _read(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(path.read_bytes()))
    return {}


def _content(path: str) -> str | None:
    """Simulations are many and large. Their size and their two ends tell them apart."""
    with suppress(OSError), open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        if not path.endswith(".h5") or size <= 2 * _ENDS:
            return hashlib.file_digest(file, "sha256").hexdigest()[:20]
        head = file.read(_ENDS)
        file.seek(-_ENDS, os.SEEK_END)
        return f"{size}-{hashlib.sha256(head + file.read()).hexdigest()[:20]}"
    return None
