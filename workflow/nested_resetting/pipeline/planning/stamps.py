"""Are the outputs on disk up to date? Jobs leave the records that tell.

In the folder of tasks, each output has a stamp: the task that last made it, a digest of its content
and the parameters of its data. Each finished task has a receipt, which lists its outputs, the
content of its inputs, and the digests of the code and the data files that it used. Neither record
depends on dates, on `.snakemake`, or on where the folder is.
"""

import hashlib
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from nested_resetting.fingerprint import PACKAGE, fingerprint
from nested_resetting.plain_data import from_json, to_json

_ENDS = 2**16  # bytes


class Stamps:
    """The stamps and receipts in `folder`. `project` is the folder that holds the user's studies.

    What has been read is remembered, so a later look at the files needs a new object.
    """

    def __init__(self, folder: Path, project: Path = Path()) -> None:
        self.folder = folder
        self._roots = {"library": str(PACKAGE), "project": os.path.abspath(project), "machine": "/"}
        self._contents: dict[str, str | None] = {}
        self._digests: dict[str, str] = {}

    def is_current(self, digest: str) -> bool:
        """Whether the task has run with today's code and inputs, and its outputs are still its own.

        An output that was deleted does not matter here: Snakemake makes it again if it is needed.
        Nor does a table that was edited, because that must not be overwritten without a word.
        """
        if not (receipt := _read(self._receipt(digest))) or self._has_other_code(receipt):
            return False
        for path in map(self._path, receipt["outputs"]):
            stamp = self.stamp(path)
            if stamp.get("task") != digest:
                return False
            if not path.endswith(".csv") and self.content(path) not in (None, stamp["content"]):
                return False
        return all(self.content(self._path(key)) == was for key, was in receipt["inputs"].items())

    def _has_other_code(self, receipt: Mapping[str, Any]) -> bool:
        """Whether any code or data file that the job used is different now."""
        if "code" not in receipt:  # an earlier release wrote it
            return True
        return any(self._digest_of(key) != was for key, was in receipt["code"].items())

    def edited_tables(self, paths: Iterable[str]) -> list[str]:
        """The tables among these paths that differ from what their job wrote."""
        stamps = {path: self.stamp(path) for path in paths if path.endswith(".csv")}
        return [
            path
            for path, stamp in stamps.items()
            if stamp and self.content(path) not in (None, stamp["content"])
        ]

    def outputs_of(self, digest: str) -> list[str]:
        return [self._path(key) for key in _read(self._receipt(digest)).get("outputs", [])]

    def used_by(self, digest: str) -> list[str]:
        """The paths of the task's inputs, and of all the code and the data that it used."""
        receipt = _read(self._receipt(digest))
        return [*map(self._path, receipt["inputs"]), *map(self._code_path, receipt["code"])]

    def stamp(self, path: str) -> dict[str, Any]:
        return _read(self._stamp(path))

    def label(self, path: str) -> dict[str, Any]:
        """The parameters of the file's data, and under "versions" what made them."""
        return dict(self.stamp(path).get("label", {}))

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
        self,
        digest: str,
        inputs: Mapping[str, str | None],
        code: Mapping[str, str],
        outputs: list[str],
        label: Any,
    ) -> None:
        """Write the stamps and the receipt of a finished job.

        `inputs` and `code` have the digest that each file had when the job began to use it.
        """
        for path in outputs:
            write_json(
                self._stamp(path), {"task": digest, "content": _content(path), "label": label}
            )
        receipt = {
            "inputs": {self._key(path): content for path, content in inputs.items()},
            "code": {self._code_key(path): was for path, was in sorted(code.items())},
            "outputs": list(map(self._key, outputs)),
        }
        write_json(self._receipt(digest), receipt)

    def _code_key(self, path: str) -> str:
        """A source file's name relative to our package or the user's project, as both may move."""
        name = next(name for name, root in self._roots.items() if Path(path).is_relative_to(root))
        return f"{name}:{os.path.relpath(path, self._roots[name])}"

    def _digest_of(self, key: str) -> str:
        if key not in self._digests:
            self._digests[key] = fingerprint(self._code_path(key))
        return self._digests[key]

    def _code_path(self, key: str) -> str:
        name, _, path = key.partition(":")
        return os.path.normpath(os.path.join(self._roots[name], path))

    def _key(self, path: str) -> str:
        """A file's name relative to the folder of results, which may move or get a prefix."""
        return path if os.path.isabs(path) else os.path.relpath(path, self.folder.parent)

    def _path(self, key: str) -> str:
        return os.path.normpath(os.path.join(self.folder.parent, key))

    def _stamp(self, path: str) -> Path:
        name = hashlib.sha256(os.fsencode(self._key(path))).hexdigest()[:20]
        return self.folder / "stamps" / f"{name}.json"

    def _receipt(self, digest: str) -> Path:
        return self.folder / digest / "receipt.json"


def about_edited(tables: list[str]) -> str:
    """The message about tables that differ from what their job wrote."""
    subject, pronoun = ("was", "it") if len(tables) == 1 else ("were", "them")
    return (
        f"{', '.join(tables)} {subject} changed after the workflow wrote {pronoun}. To have the "
        f"right numbers written again, delete {pronoun} or move {pronoun} away."
    )


def write_json(path: Path, data: Any) -> None:
    """Write a JSON file so that no reader sees a part of it. Losing it only repeats a job."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.urandom(6).hex()}")
    try:
        draft.write_text(to_json(data), encoding="utf-8")
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from None


def _read(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError):
        return dict(from_json(path.read_bytes()))
    return {}


def _content(path: str) -> str | None:
    """A digest of a file. Simulation files are large, so only their size and two ends count."""
    with suppress(OSError), open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        if not path.endswith(".h5") or size <= 2 * _ENDS:
            return hashlib.file_digest(file, "sha256").hexdigest()[:20]
        head = file.read(_ENDS)
        file.seek(-_ENDS, os.SEEK_END)
        return f"{size}-{hashlib.sha256(head + file.read()).hexdigest()[:20]}"
    return None
