"""The lines that the launcher prints at the end of a run."""

import os
from pathlib import Path

from nested_resetting.errors import plural
from nested_resetting.judging.tally import tally
from nested_resetting.planning.handover import Planned
from nested_resetting.planning.stamps import Stamps


def outcome(planned: list[Planned], stamps: Stamps) -> list[str]:
    """Lines on the verdicts, the figures and the summaries. Outdated results are left out."""
    digests = [Path(each.task).parent.name for each in planned]
    made = [path for d in digests if stamps.is_current(d) for path in stamps.outputs_of(d)]
    paths = sorted(filter(Path.exists, map(Path, made)))
    lines = [line for path in paths if path.name == "claims.json" for line in tally(path)]
    if figures := [path.absolute() for path in paths if path.suffix == ".png"]:
        folder = os.path.commonpath([path.parent for path in figures])
        lines.append(f"{plural(len(figures), 'figure')} in {folder}, as PDF and PNG.")
    if summaries := [str(path.absolute()) for path in paths if path.name == "summary.pdf"]:
        lines.append(f"To read: {', '.join(summaries)}")
    return lines
