"""What a rule asks of the library: a function and its arguments, as plain data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from typing import Any

from nested_resetting.measurement.outlook import OutlookPlan
from nested_resetting.measurement.plan import plan_from
from nested_resetting.model import model_from

Task = dict[str, Any]

_BUILDERS: dict[str, Callable[[Any], Any]] = {
    "Chain": model_from,
    "Network": model_from,
    "Plan": plan_from,
    "OutlookPlan": lambda fields: OutlookPlan(**fields),
}


@dataclass(frozen=True)
class Job:
    """A task, the step that frames it, and its files. `named` has the inputs that have names."""

    step: str
    task: Task
    inputs: list[str]
    named: dict[str, Any]
    outputs: list[str]
    log: str


def task(function: str, **arguments: Any) -> Task:
    """`function` is named from within the library. Named inputs become arguments too."""
    return {
        "function": function,
        "arguments": {name: _plain(value) for name, value in arguments.items()},
    }


def function_of(task: Task) -> Any:
    module, _, name = task["function"].rpartition(".")
    return getattr(import_module(f"nested_resetting.{module}"), name)


def arguments_of(task: Task) -> dict[str, Any]:
    return {
        name: _BUILDERS[value["class"]](value["fields"]) if _is_described(value) else value
        for name, value in task["arguments"].items()
    }


def _plain(value: Any) -> Any:
    if type(value).__name__ in _BUILDERS:
        return _described(value, getattr(value, "notes", ()))
    return list(value) if isinstance(value, tuple) else value


@lru_cache(maxsize=256)
def _described(value: Any, notes: tuple[str, ...]) -> dict[str, Any]:
    """The seeds of a plan share one description. Equal networks may differ in their notes."""
    return {"class": type(value).__name__, "fields": value.describe()}


def _is_described(value: Any) -> bool:
    return isinstance(value, dict) and "class" in value
