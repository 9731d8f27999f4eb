"""From models and simulation files to tables. Each output is the table of its file's name."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nested_resetting.orchestration.labels import Label, label_of, merged
from nested_resetting.orchestration.tasks import Job, arguments_of, function_of
from nested_resetting.storage.records import load_record
from nested_resetting.storage.tables import read_tables, write_table


def run(job: Job) -> Label:
    labels = [label_of(*argument) for argument in arguments_of(job.task).items()]
    tables = function_of(job.task)(**arguments_of(job.task), **opened(job.named, labels))
    for path in job.outputs:
        write_table(path, tables[Path(path).stem])
    return merged(labels)


def opened(inputs: dict[str, Any], labels: list[Label]) -> dict[str, Any]:
    """Named inputs as arguments. The label of each file that is read is added to `labels`."""

    def read(name: str, paths: Any) -> Any:
        if name == "tables":
            return read_tables(paths)
        return (
            next(iter(_Records([paths], labels)))
            if isinstance(paths, str)
            else _Records(paths, labels)
        )

    return {name: read(name, paths) for name, paths in inputs.items()}


class _Records:
    """Files that are read one at a time, whenever they are gone through."""

    def __init__(self, paths: list[str], labels: list[Label]) -> None:
        self._paths, self._labels = paths, labels

    def __iter__(self) -> Iterator[Any]:
        for path in self._paths:
            record = load_record(path)
            self._labels.append(label_of("", record))
            yield record
