"""Join the files of all seeds into one. A file that other settings or code made is refused."""

import logging
import sys
import warnings

from nested_resetting.calls import Call
from nested_resetting.errors import InputError
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.pipeline.jobs.plans import plan_of, what_differs
from nested_resetting.pipeline.jobs.same_code import used_on_loading
from nested_resetting.storage.records import load, save


def run(job: Job) -> Label:
    plan, paths = plan_of(job), job.inputs["seed"]
    used = used_on_loading(plan)
    for path, seed in zip(paths, job.call.arguments["seed"], strict=True):
        if cause := what_differs(path, plan, seed, used):
            job.stamps.revoke([path])
            raise InputError(
                f"{path} was made with {cause}, so it is not pooled. That happens if they change "
                "during a run. The same command now brings the simulations up to date."
            )
    records = map(load, paths)
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as doubts:
        pooled = pool_observations(records) if isinstance(plan, Call) else pool(records)
    for doubt in doubts:
        logging.getLogger("nested_resetting").warning("Warning: %s", doubt.message)
        print(f"Warning: in {job.outputs[0]}, from {doubt.message}", file=sys.stderr)
    save(job.outputs[0], pooled)
    return {}
