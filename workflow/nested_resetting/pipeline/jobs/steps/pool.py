"""Join the files of all seeds into one. A file that other settings or code made is refused."""

from nested_resetting.calls import Call
from nested_resetting.errors import InputError
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.pipeline.jobs.plans import plan_of, what_differs
from nested_resetting.storage.records import load, save


def run(job: Job) -> Label:
    plan, paths = plan_of(job), job.inputs["files"]
    for path, seed in zip(paths, job.call.arguments["seeds"], strict=True):
        if cause := what_differs(path, plan, seed):
            job.stamps.revoke([path])
            raise InputError(
                f"{path} was made with {cause}, so it is not pooled. That happens if they change "
                "during a run. The same command now brings the simulations up to date."
            )
    records = map(load, paths)
    save(job.outputs[0], pool_observations(records) if isinstance(plan, Call) else pool(records))
    return {}
