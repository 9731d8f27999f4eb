"""The store of finished simulations, in which no run changes or deletes a file.

    results/.store/CALL/USED-CONTENT.h5     a simulation, with its record in a .json file beside it
    results/.store/found/PATH-CONTENT.csv   any other file that lay where a job was to write

The words in capitals are digests, apart from PATH. A documented path is a hard link to the stored
file, or a copy where there are no links. A link shares edits, so stored simulations are read-only.
"""

import atexit
import glob
import os
import platform
import shutil
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from nested_resetting.calls import Call, is_model
from nested_resetting.pipeline.records.digests import (
    fingerprint,
    joined,
    matching,
    remembered,
    state,
)
from nested_resetting.pipeline.records.record import Record, Records
from nested_resetting.pipeline.records.tasks import write_json
from nested_resetting.plain_data import in_sorted_order, to_json
from nested_resetting.storage.atomic import draft_of, whole_file


class Stored(NamedTuple):
    """A simulation's file and its record."""

    path: Path
    record: Record

    @property
    def content(self) -> str:
        return content_of(self.path)

    @property
    def is_whole(self) -> bool:
        return fingerprint(self.path) == self.content


class Store:
    def __init__(self, records: Records) -> None:
        self.records = records
        self.folder = records.results / ".store"
        self.found = self.folder / "found"

    def versions_of(self, call: Call) -> list[Stored]:
        """All that any code and data have made of this call, with the latest first."""
        notes = self._folder_of(call).glob("[!.]*.json")
        records = {path.with_suffix(".h5"): Record.read(path) for path in notes}
        stored = [Stored(path, record) for path, record in records.items() if record]
        return sorted(stored, key=lambda each: -each.record.made)

    def holding(self, call: Call, sites: Iterable[str] | None = None) -> list[Stored]:
        """The files of this call whose records hold now, with the latest first."""
        stored = self.versions_of(call)
        return [s for s in stored if not self.records.changes(s.record, sites) and s.is_whole]

    def draft(self, call: Call) -> Path:
        """A path at which a job may write a file before it adds that file to the store."""
        return self._folder_of(call) / f".{platform.node()}-{os.getpid()}.h5"

    def add(self, call: Call, file: Path, record: Record) -> Stored:
        """Store a finished file of this call. Its record is written last."""
        used, content = joined([in_sorted_order(record.used)]), fingerprint(file)
        path = self._folder_of(call) / f"{used}-{content}.h5"
        if fingerprint(path) != content:
            if path.exists():  # it was edited through a link
                self.put_in_found(path, path)
            _link(file, path)
        if not Record.read(note := path.with_suffix(".json")):
            write_json(note, vars(record))
        return Stored(path, record)

    def show(self, stored: Stored, path: str) -> None:
        """Make a documented path show this file, and keep whatever lay there."""
        _protect(stored.path)
        is_link = os.path.exists(path) and stored.path.samefile(path)
        if not is_link and fingerprint(path) != stored.content:
            self.rescue(path)
            _link(stored.path, Path(path))
            remembered[path] = [state(path), stored.content]

    def has(self, path: str) -> bool:
        """Whether a simulation with this file's content is stored with its record."""
        stored = self._by_content.get(content := fingerprint(path))
        if not (stored and os.path.exists(stored)):
            return False
        return os.path.samefile(stored, path) or fingerprint(stored) == content

    def let_replace(self, path: str) -> None:
        """Lift an output's protection during this run, or Snakemake would not replace it."""
        if path.endswith(".h5") and not os.access(path, os.W_OK):
            with suppress(OSError):
                os.chmod(path, os.stat(path).st_mode | 0o200)
            if stored := self._by_content.get(fingerprint(path)):
                atexit.register(_protect, Path(stored).absolute())

    def rescue(self, path: str, dry: bool = False) -> Path | None:
        """See that nothing is lost if a job replaces this file, unless the run is `dry`.

        Return the file's place in the folder `found`, or None if a record knows the file.
        """
        if not os.path.isfile(path):
            return None
        if path.endswith(".h5"):
            is_known = self.has(path)
        else:
            maker = self.records.maker_of(key := self.records.output_key(path))
            is_known = bool(maker and maker.outputs[key] == fingerprint(path))
        return None if is_known else self.put_in_found(Path(path), path, dry)

    def found_at(self, path: str) -> list[Path]:
        """The files that were rescued from this path."""
        return sorted(map(Path, matching(str(self._place_for(Path(path), "*")))))

    def put_in_found(self, file: Path, path: str | Path, dry: bool = False) -> Path:
        """Save a file that belongs at `path`, and return its place."""
        place = self._place_for(Path(path), content := fingerprint(file))
        if not dry and fingerprint(place) != content:
            (_link if file.suffix == ".h5" else _copy)(file, place)  # a table may be edited further
        return place

    def _place_for(self, file: Path, content: str) -> Path:
        parts = Path(os.path.relpath(file, self.records.results)).parent.parts
        visible = (part for part in parts if not part.startswith("."))
        return self.found.joinpath(*visible, f"{file.stem}-{content}{file.suffix}")

    def _folder_of(self, call: Call) -> Path:
        """A function can tell 1 from 1.0, and sees the order of a dict, but not that of a model."""
        given = call.arguments.items()
        arguments = [(name, in_sorted_order(v) if is_model(v) else v) for name, v in given]
        parts = [call.function, call.by_point, arguments, call.reads]
        return self.folder / joined([to_json(parts)])

    @cached_property
    def _by_content(self) -> dict[str, str]:
        notes = glob.glob(os.path.join(glob.escape(str(self.folder)), "[0-9a-f]" * 16, "*.json"))
        return {content_of(note): f"{note.removesuffix('.json')}.h5" for note in notes}


def content_of(stored: str | Path) -> str:
    """The digest that a stored file has in its name."""
    return os.path.splitext(stored)[0].rpartition("-")[2]


def _link(source: Path, target: Path) -> None:
    """Give a file a further name, in place of any file that has this name."""
    try:
        with draft_of(target) as draft:
            draft.hardlink_to(os.path.realpath(source))
    except OSError:  # some file systems have no links
        _copy(source, target)


def _copy(source: Path, target: Path) -> None:
    with source.open("rb") as given, whole_file(target) as file:
        shutil.copyfileobj(given, file)


def _protect(path: Path) -> None:
    with suppress(OSError):  # some file systems have no permissions
        path.chmod(path.stat().st_mode & ~0o222)
