"""The plan that a job simulates or pools, and whether a file already holds its outcome."""

import json
from dataclasses import replace
from typing import Any

from nested_resetting.calls import Call, is_model
from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.plan import Plan
from nested_resetting.pipeline.jobs.inputs import Inputs
from nested_resetting.pipeline.jobs.job import Job
from nested_resetting.pipeline.jobs.same_code import changed_since
from nested_resetting.plain_data import from_json, to_json
from nested_resetting.provenance import Used
from nested_resetting.storage import hdf5
from nested_resetting.storage.records import kind_and_parameters


def plan_of(job: Job) -> Plan | Call:
    """What the job simulates: the call itself if it takes `seed`, or else the plan it returns."""
    given = {name: value for name, value in job.call.arguments.items() if name != "seed"}
    call = Call(job.call.function, given, is_standard=job.call.is_standard)
    if call.takes_seed:
        return call
    files = {name: paths for name, paths in job.inputs.items() if name != "seed"}
    if not isinstance(plan := call(**Inputs(replace(job, inputs=files)).opened()), Plan | Call):
        raise InputError(f"{call.function} must take `seed`; it returned {shown(plan)}")
    return plan


def what_differs(path: str, plan: Plan | Call, seed: int | list[int], used: Used) -> str:
    """The reason why the file is not the outcome of this plan and these seeds, or "" if it is.

    Only the file's own attributes decide. A file that cannot be read raises an error. `used` is
    what `used_on_loading` gave for the plan.
    """
    attributes = hdf5.read(path, with_arrays=False)[0]
    kind, parameters = kind_and_parameters(plan)
    if (
        attributes["kind"] != kind
        or _essential(attributes["parameters"], plan) != _essential(to_json(parameters), plan)
        or attributes["seed"].ravel().tolist() != (seed if isinstance(seed, list) else [seed])
    ):
        return "other parameters than the configured ones"
    if changed := changed_since(json.loads(attributes.get("versions", "{}")), plan, used):
        return f"other code or data files than today's ({changed} has changed)"
    return ""


def _essential(parameters: str, plan: Plan | Call) -> Any:
    """What decides the numbers, from a file's parameters.

    A study's function can tell 1 from 1.0, and sees the order of a dict, so its arguments are
    compared as text. The order within our own descriptions has no effect, and neither have the
    notes on reading a network.
    """
    stated = from_json(parameters)
    if not (isinstance(plan, Call) and "arguments" in stated):
        stated.get("model", {}).pop("notes", None)
        return stated
    arguments = [
        (name, value if is_model(value) else to_json(value))
        for name, value in stated["arguments"].items()
    ]
    return stated | {"arguments": arguments if plan.takes_any_names else dict(arguments)}
