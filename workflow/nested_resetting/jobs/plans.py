"""The plan that a job simulates or pools, and whether a file already holds its outcome."""

import inspect
import json
from pathlib import Path
from typing import Any

from nested_resetting.fingerprint import fingerprint
from nested_resetting.jobs.inputs import Inputs
from nested_resetting.jobs.job import Job
from nested_resetting.measurement.observations import StudyCall
from nested_resetting.storage import hdf5

# Digests of the simulator's text in the releases that give the same numbers for the same plan. An
# edited simulator is not among them, and so makes every simulation again.
SAME_NUMBERS = frozenset(Path(__file__).with_name("same_numbers.txt").read_text().split())


def plan_of(job: Job) -> Any:
    """A function that takes `seed` simulates by itself. Any other returns a plan of the library."""
    given = job.task.arguments
    call = StudyCall(job.task.function, {k: given[k] for k in given if k not in ("seed", "seeds")})
    if "seed" in inspect.signature(call.load()).parameters:
        return call
    files = {name: path for name, path in job.inputs.items() if name != "files"}
    return call(**Inputs().opened(files))


def holds_outcome(path: str, plan: Any, seed: int) -> bool:
    """By the file's own attributes. One that cannot be read raises an error that says why."""
    attributes = hdf5.read(path, with_arrays=False)[0]
    code = json.loads(attributes.get("versions", "{}")).get("code")
    today = fingerprint("simulation", *([plan.module] if isinstance(plan, StudyCall) else []))
    return (
        (code == today or {code, today} <= SAME_NUMBERS)
        and _essential(attributes["parameters"]) == _essential(json.dumps(plan.describe()))
        and attributes["seed"].tolist() == seed
    )


def _essential(parameters: str) -> Any:
    """How a network was read does not matter to its simulation."""
    plan = json.loads(parameters)
    plan.get("model", {}).pop("notes", None)
    return plan
