"""The lines that the launcher prints at the end of a run."""

import os
from pathlib import Path

from nested_resetting.errors import plural, with_and
from nested_resetting.judging.tally import tally
from nested_resetting.pipeline.planning.handover import Planned
from nested_resetting.pipeline.planning.stamps import Stamps
from nested_resetting.pipeline.planning.tasks import read_task


def outcome(planned: list[Planned], stamps: Stamps, has_failed: bool) -> list[str]:
    """Lines on the verdicts, the figures and the summaries. Outdated results are left out."""
    tasks = [Path(each.task) for each in planned]
    undone = {task for task in tasks if not stamps.is_current(task.parent.name)}
    if has_failed and any(read_task(task)[0].step != "require" for task in undone):
        return []  # what lies after the failed job is still that of an earlier run
    made = [path for task in {*tasks} - undone for path in stamps.outputs_of(task.parent.name)]
    paths = sorted(filter(Path.exists, map(Path, made)))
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
