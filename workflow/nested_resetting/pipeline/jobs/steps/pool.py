"""Join the files of all seeds into one. A file whose record does not hold is refused."""

from nested_resetting.errors import InputError
from nested_resetting.pipeline.jobs.finished import finished, finished_pool
from nested_resetting.pipeline.jobs.job import Job
from nested_resetting.pipeline.records.store import Stored
from nested_resetting.pipeline.records.tasks import with_seed


def run(job: Job) -> dict[str, Stored]:
    (path,), seeds, store = job.outputs, job.call.arguments["seed"], job.store
    parts = []
    for file, seed in zip(job.inputs["seed"], seeds, strict=True):
        part, key = finished(store, file, with_seed(job.call, seed)), job.records.output_key(file)
        if not part or part.content != job.records.digest(key):
            job.records.revoke(job.records.task_of(key))
            raise InputError(
                f"{file} was made with other code, data or settings than today's, so it is not "
                "pooled. That happens if they change during a run. The same command now brings "
                "the simulations up to date."
            )
        parts.append(part)
    call = with_seed(job.call, seeds)
    if not job.is_forced(path) and (stored := finished_pool(store, call, parts)):
        return {path: stored}
    from nested_resetting.pipeline.jobs.simulating import pooled

    return {path: pooled(path, call, parts)}
