"""The lines that the launcher prints at the end of a run."""

import os
from pathlib import Path

from nested_resetting.errors import plural, with_and
from nested_resetting.judging.tally import tally
from nested_resetting.pipeline.planning.handover import Planned
from nested_resetting.pipeline.records.record import Records
from nested_resetting.pipeline.records.tasks import SIMULATING


def outcome(planned: list[Planned], records: Records, has_failed: bool) -> list[str]:
    """Lines on the verdicts, the figures and the summaries. Outdated results are left out."""
    shown = (each for each in planned if has_failed or each.step not in SIMULATING)
    steps = {Path(each.task).parent.name: each.step for each in shown}
    undone = {task for task in steps if not records.is_current(task)}
    if has_failed and any(steps[task] != "require" for task in undone):
        return []  # what lies after the failed job is still that of an earlier run
    keys = (key for job in map(records.of, steps.keys() - undone) if job for key in job.outputs)
    paths = sorted(filter(Path.exists, (Path(records.paths(key)[0]) for key in keys)))
    lines = [line for path in paths if path.name == "claims.json" for line in tally(path)]
    if figures := [path.absolute() for path in paths if path.suffix == ".png"]:
        folder = os.path.commonpath([path.parent for path in figures])
        formats = with_and(
            sorted({path.suffix[1:].upper() for path in paths if "figures" in path.parts[:1]})
        )
        lines.append(f"{plural(len(figures), 'figure')} in {folder}, as {formats}.")
    if summaries := [str(path.absolute()) for path in paths if path.name == "summary.pdf"]:
        lines.append(f"To read: {', '.join(summaries)}")
    return lines


def about_killed(jobs: list[Planned]) -> str:
    others = f" (one of {len(jobs):,} such jobs)" if jobs[1:] else ""
    return (
        f"Error: the job that makes {jobs[0].output} was killed or has crashed{others}. The usual "
        "cause is that memory ran out; use fewer --cores, or let one job hold smaller arrays."
    )
