"""Fail if a claim does. The verdicts are another job's output, so they stay."""

from nested_resetting.orchestration.labels import Label
from nested_resetting.orchestration.tasks import Job, function_of
from nested_resetting.storage.atomic import write_text


def run(job: Job) -> Label:
    function_of(job.task)(job.named["claims"])
    write_text(job.outputs[0], "No claim fails.\n")
    return {}
