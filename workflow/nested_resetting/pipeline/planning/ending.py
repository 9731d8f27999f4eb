"""The check with which a run ends. Snakemake knows only the inputs that the rules declare."""

from collections.abc import Iterable
from pathlib import Path

from nested_resetting.pipeline.records.record import Record, Records, in_words
from nested_resetting.pipeline.records.tasks import Task


class Ending:
    """Collects the planned jobs. `places` are the folders in `results` that have one study each."""

    def __init__(self, places: Iterable[str]) -> None:
        self._places = set(places)
        self._jobs: list[tuple[Task, Record | None]] = []  # each with its record, if that was old
        self._planned_with: Records | None = None

    def add(self, task: Task, records: Records, is_current: bool) -> None:
        self._planned_with = records
        self._jobs.append((task, None if is_current else records.of(task.digest)))

    def check(self) -> str:
        """Remove `claims.ok` wherever a job is not up to date, and say if that is unexpected.

        It is expected of a job that has failed, or that an option such as --until has left out.
        """
        if not self._planned_with:
            return ""
        records = Records(self._planned_with.results, Path(self._planned_with.project))
        complaint = ""
        for task, outdated in self._jobs:
            record = records.of(task.digest)
            if not record or (changes := records.changes(record)):
                for marker in self._markers_of(task):
                    (records.results / marker).unlink(missing_ok=True)
            if record and record != outdated:
                for key in (k for k in changes if k in record.outputs or k[:7] != "output:"):
                    complaint = complaint or (
                        f"Error: {task.outputs[0]} is not up to date, because {in_words(key)} has "
                        "changed during the run. The same command now brings it up to date."
                    )
        records.save_digests()
        return complaint

    def _markers_of(self, task: Task) -> list[Path]:
        """The paths within `results` at which a `claims.ok` would speak for this job too."""
        files = [*task.outputs, *task.call.files_read]
        within = (Path(path).relative_to("results") for path in files if path[:8] == "results/")
        if (path := next(within, None)) is None or path.parts[0] == ".tasks":
            return []
        folders = path.parents[:-1] if path.parts[0] in self._places else [Path()]
        return [folder / "claims.ok" for folder in folders]
