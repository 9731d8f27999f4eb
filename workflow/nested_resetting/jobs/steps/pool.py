"""From the files of a plan's seeds to one. Any that another configuration left is refused."""

from collections.abc import Iterator
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.jobs.job import Job, Label
from nested_resetting.jobs.plans import plan_of
from nested_resetting.measurement.observations import StudyCall
from nested_resetting.measurement.pooling import pool_observations, pool_records
from nested_resetting.storage.hdf5 import REMEDY
from nested_resetting.storage.records import load_record, save


def run(job: Job) -> Label:
    plan = plan_of(job)
    records = read_seeds(job.inputs["files"], plan, job.task.arguments["seeds"])
    own = isinstance(plan, StudyCall)
    pooled = pool_observations(list(records)) if own else pool_records(records)
    save(job.outputs[0], pooled)
    return {"versions": pooled.versions}


def read_seeds(paths: list[str], plan: Any, seeds: list[int]) -> Iterator[Any]:
    for path, seed in zip(paths, seeds, strict=True):
        record: Any = load_record(path)
        if getattr(record, "plan", None) != plan or record.seeds != (seed,):
            raise InputError(
                f"{path} was made with other parameters than the configured ones: {REMEDY}"
            )
        yield record
        del record  # or it would outlive the loading of the next
