"""The plan that a job simulates or pools, and whether a file already holds its outcome."""

import json
from dataclasses import replace
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.plan import Plan
from nested_resetting.pipeline.jobs.inputs import Inputs
from nested_resetting.pipeline.jobs.job import Job
from nested_resetting.pipeline.jobs.same_code import has_todays_code
from nested_resetting.storage import hdf5
from nested_resetting.storage.records import kind_and_parameters


def plan_of(job: Job) -> Plan | Call:
    """What the job simulates: the call itself if it takes `seed`, or else the plan it returns."""
    own = "seeds" if job.call.step == "pool" else "seed"
    given = {name: value for name, value in job.call.arguments.items() if name != own}
    call = Call(job.call.function, given)
    if call.takes_seed:
        return call
    files = {name: paths for name, paths in job.inputs.items() if name != "files"}
    if not isinstance(plan := call(**Inputs(replace(job, inputs=files)).opened()), Plan | Call):
        raise InputError(f"{call.function} must take `seed`; it returned {shown(plan)}")
    return plan


def what_differs(path: str, plan: Plan | Call, seed: int) -> str:
    """The reason why the file is not the outcome of this plan and seed, or "" if it is.

    Only the file's own attributes decide. A file that cannot be read raises an error.
    """
    attributes = hdf5.read(path, with_arrays=False)[0]
    kind, parameters = kind_and_parameters(plan)
    if (
        attributes["kind"] != kind
        or _essential(attributes["parameters"]) != _essential(json.dumps(parameters))
        or attributes["seed"].tolist() != seed
    ):
        return "other parameters than the configured ones"
    if not has_todays_code(json.loads(attributes.get("versions", "{}")), plan):
        return "other code or data files than today's"
    return ""


def _essential(parameters: str) -> Any:
    """A file's parameters without the notes on reading a network, which change no number."""
    plan = json.loads(parameters)
    plan.get("model", {}).pop("notes", None)
    return plan
