"""Run one seed of a simulation, or repeat a stored simulation from its file's attributes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from nested_resetting.calls import Call, using_project
from nested_resetting.errors import InputError, shown
from nested_resetting.machine import usable_cores
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.plan import Plan
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.measurement.run import Run
from nested_resetting.provenance import simulator_versions, study_modules, study_versions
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
    if isinstance(record, Run):
        plan, cores = record.plan, usable_cores()
        save(copy, pool(carry_out(plan, seed, record.grid, cores=cores) for seed in record.seeds))
        return
    with using_project(Path()):
        if not record.plan.takes_seed:
            raise InputError(f"{path} names {record.plan.function}, which is not a simulation")
        parts = [observe(record.plan, seed) for seed in record.seeds]
        again = pool_observations(parts) if len(parts) > 1 else parts[0]
        save(copy, with_study_versions(again, record.versions.get("study_modules", ())))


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


def with_study_versions(found: Observations, only: Iterable[str] | None = None) -> Observations:
    """Add the versions of the modules that the study has imported to its observations.

    If `only` is given, just the modules with these names are recorded.
    """
    modules = study_modules()
    if only is not None:
        modules = {name: modules[name] for name in only if name in modules}
    own = study_versions(found.plan, modules) if modules else {}
    return replace(found, versions=found.versions | own)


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
