"""The step that judges a study's claims, from its tables and simulation files."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError, shown
from nested_resetting.judging.evidence import Measure
from nested_resetting.judging.report import write_claims
from nested_resetting.judging.verdict import Claim, Effort, judge
from nested_resetting.pipeline.jobs.inputs import Inputs
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.pipeline.planning.stamps import about_edited


def run(job: Job) -> Label:
    outputs = job.outputs_by_suffix
    Path(outputs["json"]).with_suffix(".ok").unlink(missing_ok=True)  # it spoke of other verdicts
    edited = job.stamps.edited_tables(job.input_paths)
    try:
        claims = _claims(job)
    except Exception:
        if not edited:
            raise
        claims = []  # a table that is cut short may be past judging; the claim below names it
    if edited:
        claims.append(_tables_unchanged(edited, claims[-1].group if claims else "claims"))
    write_claims(judge(claims, Effort(**job.call.arguments["effort"])), outputs)
    return {}


def _claims(job: Job) -> list[Claim]:
    if not job.call.function:  # the study makes no claims
        return []
    arguments = {name: value for name, value in job.call.arguments.items() if name != "effort"}
    found = replace(job.call, arguments=arguments)(**Inputs(job).opened())
    claims: list[Any] = [found] if isinstance(found, Claim) or found is None else list(found)
    if strangers := [claim for claim in claims if not isinstance(claim, Claim)]:
        raise InputError(f"{job.call.function} must yield claims, got {shown(strangers[0])}")
    return claims


def _tables_unchanged(edited: list[str], group: str) -> Claim:
    return Claim(
        "tables_unchanged",
        "none",
        "The tables are as the workflow wrote them.",
        "Each table is compared with the checksum that was recorded when it was written.",
        Measure(len(edited), 0, "tables"),
        outcome=about_edited(edited),
        group=group,
        quantity="the number of edited tables",
    )
