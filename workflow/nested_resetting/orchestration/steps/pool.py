"""From the files of a plan's seeds to one. Any that another configuration left is refused."""

from collections.abc import Iterator
from typing import Any

from nested_resetting.orchestration.tasks import Job, arguments_of, function_of
from nested_resetting.storage.hdf5 import REMEDY
from nested_resetting.storage.records import load_record, save
from nested_resetting.validation import InputError


def run(job: Job) -> None:
    save(job.outputs[0], function_of(job.task)(read_seeds(job.inputs, **arguments_of(job.task))))


def read_seeds(paths: list[str], plan: Any, seeds: list[int]) -> Iterator[Any]:
    for path, seed in zip(paths, seeds, strict=True):
        record: Any = load_record(path)
        if getattr(record, "plan", None) != plan or record.seeds != (seed,):
            raise InputError(
                f"{path} was made with other parameters than the configured ones: {REMEDY}"
            )
        yield record
        del record  # or it would outlive the loading of the next
