"""A job's task: a small file that holds its call, in a folder that is named after the call."""

import time
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, with_and
from nested_resetting.fingerprint import joined
from nested_resetting.pipeline.planning.stamps import write_json
from nested_resetting.plain_data import from_json, is_plain, to_json


def digest_of(call: Call) -> str:
    """A digest of all that decides a job's outputs, except the code and its inputs' content."""
    try:
        return joined([to_json(_fields(call))])
    except TypeError as error:
        names = [name for name, value in call.arguments.items() if not is_plain(value)]
        raise InputError(
            f"{call.function} cannot be given {with_and(names or ['its files'])}: a setting must "
            f"be made of numbers, text, lists and dicts ({error})"
        ) from None


def write_task(path: Path, call: Call, forced: Sequence[str]) -> None:
    """Write a task. `forced` has glob patterns for the outputs that the user has forced."""
    # The time is in it because Snakemake overlooks a newer file whose content is the same.
    write_json(path, {"call": _fields(call), "forced": list(forced), "written": time.time_ns()})


def read_task(path: Path) -> tuple[Call, list[str]]:
    """The task's call, and the glob patterns for the outputs that are forced."""
    try:
        task = from_json(path.read_text(encoding="utf-8"))
        return Call(**task["call"]), list(task["forced"])
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{path} is not a task; run the workflow to write it anew") from None


def _fields(call: Call) -> dict[str, Any]:
    return {each.name: getattr(call, each.name) for each in fields(call) if each.compare}
