"""--prune, which is the only command that deletes from the store."""

import os
from collections import defaultdict
from collections.abc import Iterator
from contextlib import chdir, suppress
from functools import cache
from pathlib import Path

from nested_resetting.errors import InputError, plural, shown
from nested_resetting.pipeline.records.digests import files_in, fingerprint
from nested_resetting.pipeline.records.record import Record, Records
from nested_resetting.pipeline.records.store import Store, Stored, content_of
from nested_resetting.pipeline.records.tasks import Task, stored_calls


def prune(folder: Path, asking: bool, is_dry: bool) -> None:
    """List the stored files that no path in `results` or `figures` shows, and delete them."""
    with chdir(folder):
        store = Store(Records(Path("results"), Path()))
        if not (unshown := _unshown(store)):
            return print("The store holds nothing that the results do not show.")
        for path in unshown:
            print(f"{_megabytes([path]):>12}  {path}{_about(path)}")
        total = f"{plural(len(unshown), 'file')} of {_megabytes(unshown)}"
        if is_dry or (asking and not _agrees(f"Delete {total} for good? [y/N] ")):
            return print(f"Nothing is deleted. The store keeps these {total}.")
        if any(Path(".snakemake/locks").glob("*")):
            raise InputError("a run is working in this folder, or has died; finish it first")
        for path in unshown:
            if store.found not in path.parents:
                path.with_suffix(".json").unlink(missing_ok=True)
            path.unlink()
            with suppress(OSError):
                os.removedirs(path.parent)
        print(f"Deleted {total}.")


def _unshown(store: Store) -> list[Path]:
    showing = defaultdict(list)  # by size, so that few files need to be read
    for path in (path for top in ("results", "figures") for path in files_in(Path(top))):
        with suppress(OSError):
            showing[path.stat().st_size].append(path)
    contents = cache(lambda size: set(map(fingerprint, showing[size])))
    files = sorted(filter(Path.is_file, store.folder.rglob("*")))
    spared = {stored.path for stored in _of_unfinished_jobs(store)}
    return [
        path
        for path in files
        if path not in spared
        and (path.suffix != ".json" or store.found in path.parents)
        and content_of(path) not in contents(path.stat().st_size)
    ]


def _of_unfinished_jobs(store: Store) -> Iterator[Stored]:
    """The files that a path would show if Snakemake had not deleted the outputs of a failed job."""
    records = store.records
    for file in records.folder.glob("*/task.json"):
        if not records.of(digest := file.parent.name):
            with suppress(InputError):  # the task may be of an earlier release
                task = Task.read(file)
                for path, call in stored_calls(task.call, task.outputs).items():
                    if records.task_of(f"output:{path}") == digest:
                        yield from store.versions_of(call)


def _about(path: Path) -> str:
    """The call that made a stored simulation."""
    if not (record := Record.read(path.with_suffix(".json"))):
        return "  (no record knows this file, so it may be your own work)"
    arguments = (f"{name}={shown(value)}" for name, value in record.call["arguments"].items())
    return f"  {record.call['function']}({', '.join(arguments)})"


def _megabytes(paths: list[Path]) -> str:
    return f"{sum(path.stat().st_size for path in paths) / 1e6:,.3f} MB"


def _agrees(question: str) -> bool:
    try:
        return input(question).strip().casefold() in ("y", "yes")
    except (EOFError, KeyboardInterrupt):
        return False
