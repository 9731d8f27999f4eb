"""The step that judges a study's claims, from its tables and simulation files."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError, shown
from nested_resetting.judging.report import write_claims
from nested_resetting.judging.verdict import Claim, Effort, judge
from nested_resetting.pipeline.jobs.inputs import Inputs
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.pipeline.records import watch


def run(job: Job) -> Label:
    outputs = job.outputs_by_suffix
    Path(outputs["json"]).with_suffix(".ok").unlink(missing_ok=True)  # it spoke of other verdicts
    verdicts = judge(_claims(job), Effort(**job.call.arguments["effort"]))
    if any(verdict.verdict == "fails" for verdict in verdicts):
        # The run may end before the summary's job has written the quotes anew, with their mark.
        quotes = Path(outputs["json"]).with_name("quotes.tex")
        with watch.unwatched():
            job.store.rescue(str(quotes))
            quotes.unlink(missing_ok=True)
    write_claims(verdicts, outputs)
    return {}


def _claims(job: Job) -> list[Claim]:
    if not job.call.function:  # the study makes no claims
        return []
    arguments = {name: value for name, value in job.call.arguments.items() if name != "effort"}
    found = replace(job.call, arguments=arguments)(**Inputs(job.call, job.inputs).opened())
    claims: list[Any] = [found] if isinstance(found, Claim) or found is None else list(found)
    if strangers := [claim for claim in claims if not isinstance(claim, Claim)]:
        raise InputError(f"{job.call.function} must yield claims, got {shown(strangers[0])}")
    return claims
