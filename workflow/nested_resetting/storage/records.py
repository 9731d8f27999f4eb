"""Simulation results as HDF5 files. docs/formats.md describes the layout."""

from __future__ import annotations

import json
from dataclasses import fields
from typing import Any

import numpy as np

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.grid import Grid
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.plan import GENERATOR, Plan, plan_from
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.sums import Sums
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.plain_data import from_json, to_json
from nested_resetting.storage import hdf5, released
from nested_resetting.storage.atomic import PathName

Record = Run | Observations

_PARTS_OF_A_RUN = {"grid": Grid, "sums": Sums, "trajectory": Trajectory}  # each is an HDF5 group


def save(path: PathName, record: Record) -> None:
    """Write a simulation's result as an HDF5 file, with all that is needed to make it again.

    Args:
        path: The file to write. One that is there is replaced only once the new one is whole.
        record: A `Run`, as `simulate` and `pool` give it, or anything that `load` gives.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import save, simulate
    >>> save("run.h5", simulate(Chain(2), 1e5, seed=1))
    """
    if isinstance(record, Run):
        arrays: dict[str, Any] = {}
        for group in _PARTS_OF_A_RUN:
            arrays |= as_group(group, getattr(record, group))
    elif isinstance(record, Observations):
        arrays = record.arrays
    else:
        raise InputError(f"save takes a path and then a run, got {shown(record)}")
    kind, parameters = kind_and_parameters(record.plan)
    attributes = {
        "kind": kind,
        "parameters": to_json(parameters),
        "generator": parameters.get("generator", GENERATOR),
        "seed": np.squeeze(record.seeds),
        "versions": json.dumps(record.versions),
    }
    hdf5.write(path, attributes, arrays)


def load(path: PathName) -> Any:
    """Read a simulation file. This never runs any code that the file names.

    Args:
        path: A file that `save` or the workflow wrote, in this release or an earlier one, such as
            "results/pooled/n32.h5".

    Returns:
        A `Run` if the file holds one. Otherwise the file holds the arrays of a study's own
        simulation, and these are returned by name, as in `load(path)["squares"]`.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import load, save, simulate
    >>> save("run.h5", simulate(Chain(2), 1e5, seed=7))
    >>> load("run.h5").seeds
    (7,)
    """
    attributes, arrays = hdf5.read(path)
    try:
        kind, parameters = attributes["kind"], from_json(attributes["parameters"])
        if attributes["format_version"] == 1:
            released.upgrade_format_1(parameters, arrays)
        seeds = tuple(np.ravel(attributes["seed"]).tolist())
        versions = json.loads(attributes["versions"])
        if kind != "run":
            return Observations(released.call_from(kind, parameters), seeds, arrays, versions)
        parts = {group: from_group(group, part, arrays) for group, part in _PARTS_OF_A_RUN.items()}
        return Run(plan=plan_from(parameters), seeds=seeds, versions=versions, **parts)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is incomplete or damaged ({error}): {hdf5.REMEDY}") from None


def kind_and_parameters(plan: Plan | Call) -> tuple[str, dict[str, Any]]:
    """How a file states the plan that made it."""
    return (
        ("run", plan.describe()) if isinstance(plan, Plan) else released.kind_and_parameters(plan)
    )


def as_group(group: str, value: Any) -> dict[str, Any]:
    """The fields of a dataclass, as the arrays "group/field"."""
    return {f"{group}/{each.name}": getattr(value, each.name) for each in fields(value)}


def from_group(group: str, kind: Any, arrays: Any) -> Any:
    """The inverse of `as_group`."""
    return kind(**{each.name: arrays[f"{group}/{each.name}"] for each in fields(kind)})
