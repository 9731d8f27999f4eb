"""From tables and simulation files to verdicts."""

from pathlib import Path

from nested_resetting.claims.report import write_claims
from nested_resetting.claims.verdict import Effort, judge
from nested_resetting.orchestration.labels import Label
from nested_resetting.orchestration.steps.tabulate import opened
from nested_resetting.orchestration.tasks import Job, arguments_of, function_of


def run(job: Job) -> Label:
    arguments = arguments_of(job.task)
    effort = Effort(**arguments.pop("effort"))
    verdicts = judge(function_of(job.task)(**arguments, **opened(job.named, [])), effort)
    write_claims(verdicts, {Path(path).suffix[1:]: path for path in job.outputs})
    return {}
