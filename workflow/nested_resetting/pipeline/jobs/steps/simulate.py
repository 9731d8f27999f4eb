"""Simulate one seed, unless the store has that simulation already."""

import logging

from nested_resetting.pipeline.jobs.finished import finished
from nested_resetting.pipeline.jobs.job import Job
from nested_resetting.pipeline.records.store import Stored


def run(job: Job) -> dict[str, Stored]:
    (path,) = job.outputs
    if not job.is_forced(path) and (stored := finished(job.store, path, job.call)):
        logging.getLogger("nested_resetting").info("kept %s, which is up to date", path)
        return {path: stored}
    from nested_resetting.pipeline.jobs.simulating import simulate

    return {path: simulate(path, job.call)}
