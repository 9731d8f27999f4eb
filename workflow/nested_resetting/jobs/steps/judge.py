"""From tables and simulation files to verdicts."""

from nested_resetting.jobs.inputs import Inputs
from nested_resetting.jobs.job import Job, Label
from nested_resetting.judging.report import write_claims
from nested_resetting.judging.verdict import Effort, judge


def run(job: Job) -> Label:
    arguments = job.call.built_arguments()
    effort = Effort(**arguments.pop("effort"))
    claims = job.call.load()(**arguments, **Inputs().opened(job.inputs))
    write_claims(judge(list(claims), effort), job.outputs_by_suffix)
    return {}
