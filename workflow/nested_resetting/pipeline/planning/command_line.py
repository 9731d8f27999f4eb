"""The shell command of a job, which shows its call. `jobs.command` reads it back."""

import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.pipeline.places import JOB_SCRIPT
from nested_resetting.pipeline.records.tasks import AS_IN_TASK
from nested_resetting.plain_data import to_json

_LONGEST = 400  # characters of a value


def command_line(
    python: str, call: Call, inputs: Mapping[str, Any], task: str, project: Path
) -> str:
    """The shell command that makes this call.

    `python` is shell text, and `inputs` are the paths of `call.reads`, with a module's prefix.
    """
    words = [str(JOB_SCRIPT), call.step, *filter(None, [call.function])]
    for name, value in call.arguments.items():
        text = to_json(value, ensure_ascii=False)
        words += ["--set", f"{name}={text if len(text) <= _LONGEST else AS_IN_TASK}"]
    for name, paths in inputs.items():
        words += ["--input", name, *([paths] if isinstance(paths, str) else paths)]
    if project != Path():
        words += ["--project", str(project)]
    return f"{python} {shlex.join([*words, '--task', task])}"
