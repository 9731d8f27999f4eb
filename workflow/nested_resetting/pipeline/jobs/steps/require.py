"""Fail if a claim does. The verdicts are another job's output, so they stay."""

from pathlib import Path

from nested_resetting.errors import InputError
from nested_resetting.judging.tally import with_verdict
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.storage.atomic import write_text


def run(job: Job) -> Label:
    claims = Path(job.inputs["claims"])
    if failed := [claim["id"] for claim in with_verdict(claims, "fails")]:
        raise InputError(
            f"these claims fail: {', '.join(failed)}. See {claims.with_suffix('.md')}."
        )
    write_text(job.outputs[0], "No claim fails.\n")
    return {}
