"""Join the files of all seeds into one. A file that other settings or code made is refused."""

from nested_resetting.errors import InputError
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.pipeline.jobs.plans import plan_of, what_differs
from nested_resetting.pipeline.jobs.same_code import used_on_loading
from nested_resetting.pipeline.jobs.seed_files import save_pooled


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
    save_pooled(job.outputs[0], plan, paths)
    return {}
