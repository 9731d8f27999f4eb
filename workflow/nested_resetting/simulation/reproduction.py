"""Run one seed of a simulation, or repeat a stored simulation from its file's attributes."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from nested_resetting.calls import Call, using_project
from nested_resetting.errors import InputError, shown
from nested_resetting.fingerprint import editable_modules
from nested_resetting.machine import usable_cores
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.plan import Plan
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.measurement.run import Run
from nested_resetting.provenance import code_record, our_file, simulator_versions
from nested_resetting.simulation.brownian.steady_state import carry_out
from nested_resetting.storage.atomic import PathName
from nested_resetting.storage.records import load, save


def reproduce(path: PathName, copy: PathName) -> None:
    """Repeat the simulation that a file holds, from the parameters and seeds in its attributes.

    With the same versions on the same machine, the two files have the same bytes. If a study made
    the file, that study's function is called. The study must be one of ours, or lie in the folder
    `studies` within the current folder.

    Args:
        path: A file that `save` or the workflow wrote, in this release or an earlier one.
        copy: The path of the new file.
    """
    record = load(path)
    with using_project(Path()):
        if isinstance(record, Run):
            plan, grid, cores = record.plan, record.grid, usable_cores()
            again: Any = pool(carry_out(plan, seed, grid, cores=cores) for seed in record.seeds)
        elif record.plan.takes_seed:
            parts = [observe(record.plan, seed) for seed in record.seeds]
            again = pool_observations(parts) if len(parts) > 1 else parts[0]
        else:
            raise InputError(f"{path} names {record.plan.function}, which is not a simulation")
        # The copy keeps the file's record of its code, as long as that record is still true.
        names, imported = record.versions.get("modules", ()), editable_modules()
        modules = {name: imported.get(name) or our_file(name) for name in names}
        if (code := code_record(record.plan, modules))["code"] == record.versions.get("code"):
            again = replace(again, versions=again.versions | code)
    save(copy, again)


def one_seed(plan: Plan | Call, seed: int) -> Any:
    """Simulate one seed on one core, from a `Plan` or by calling a study's own function."""
    return carry_out(plan, seed) if isinstance(plan, Plan) else observe(plan, seed)


def observe(call: Call, seed: int) -> Observations:
    """Call a study's function with this seed, and check that it returns arrays by name."""
    found = call(seed=seed)
    if not isinstance(found, Mapping) or not found:
        raise InputError(f"{call.function} must return a dict of arrays, got {shown(found)}")
    arrays = {name: _checked(call, name, values) for name, values in found.items()}
    return Observations(call, (seed,), arrays, simulator_versions())


def _checked(call: Call, name: object, values: Any) -> Any:
    if not isinstance(name, str) or {"", "."} & set(name.split("/")):
        raise InputError(f"{call.function} must name each of its arrays, got the key {shown(name)}")
    try:
        if (array := np.asarray(values)).dtype.kind in "biufcSV":
            return array
    except ValueError:  # the rows of `values` have different lengths
        pass
    raise InputError(
        f"{call.function} must return arrays of numbers, but {name!r} is {shown(values)}"
    )
