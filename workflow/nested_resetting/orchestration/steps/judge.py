"""From tables and simulation files to verdicts."""

from pathlib import Path
from typing import Any

from nested_resetting.claims.report import write_claims
from nested_resetting.claims.verdict import Effort, judge
from nested_resetting.orchestration.labels import Label
from nested_resetting.orchestration.steps.tabulate import opened
from nested_resetting.orchestration.tasks import Task, arguments_of, function_of


def run(task: Task, inputs: Any, outputs: list[str]) -> Label:
    arguments = arguments_of(task)
    effort = Effort(**arguments.pop("effort"))
    verdicts = judge(function_of(task)(**arguments, **opened(inputs, [])), effort)
    write_claims(verdicts, {Path(path).suffix[1:]: path for path in outputs})
    return {}
