"""Fail if a claim does. The verdicts are another job's output, so they stay."""

from typing import Any

from nested_resetting.orchestration.labels import Label
from nested_resetting.orchestration.tasks import Task, function_of
from nested_resetting.storage.atomic import write_text


def run(task: Task, inputs: Any, outputs: list[str]) -> Label:
    function_of(task)(inputs.claims)
    write_text(outputs[0], "No claim fails.\n")
    return {}
