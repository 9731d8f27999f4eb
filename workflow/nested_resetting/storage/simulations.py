"""Simulation results as HDF5 files. docs/formats.md describes the layout."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.experiment import Experiment, experiment_from
from nested_resetting.measurement.grid import Grid
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.sums import Sums
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.storage import hdf5, migrations
from nested_resetting.storage.atomic import PathName

_PARTS_OF_A_RUN = {"grid": Grid, "sums": Sums, "trajectory": Trajectory}  # each is an HDF5 group


def save(path: PathName, record: Run | Observations) -> None:
    """Write a simulation's result as an HDF5 file, with all that is needed to make it again.

    Args:
        path: The file to write. One that is there is replaced only once the new one is whole.
        record: A `Run`, as `simulate` and `pool` give it, or anything that `load` gives.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import save, simulate
    >>> save("run.h5", simulate(Chain(2), 1e5, seed=1))
    """
    if not isinstance(record, Run | Observations):
        raise InputError(f"save takes a path and then a run, got {shown(record)}")
    stated = kind_and_parameters(record.experiment if isinstance(record, Run) else record.call)
    hdf5.write(path, hdf5.Content(*stated, record.seeds, record.versions, arrays_of(record)))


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
    content = hdf5.read(path)
    try:
        migrations.upgrade(content)
        seeds, arrays, versions = content.seeds, content.arrays, content.versions
        if content.kind != "run":
            return Observations(Call.described_by(content.parameters), seeds, arrays, versions)
        parts = {group: from_group(group, part, arrays) for group, part in _PARTS_OF_A_RUN.items()}
        return Run(experiment_from(content.parameters), seeds, versions=versions, **parts)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is incomplete or damaged ({error}): {hdf5.REMEDY}") from None


def kind_and_parameters(experiment: Experiment | Call) -> tuple[str, dict[str, Any]]:
    """How a file states the experiment that made it."""
    return "run" if isinstance(experiment, Experiment) else "observations", experiment.describe()


def arrays_of(record: Run | Observations) -> dict[str, Any]:
    """The arrays of a simulation, by their names in its file."""
    if isinstance(record, Observations):
        return record.arrays
    groups = (as_group(group, getattr(record, group)) for group in _PARTS_OF_A_RUN)
    return {name: array for group in groups for name, array in group.items()}


def as_group(group: str, value: Any) -> dict[str, Any]:
    """The fields of a dataclass, as the arrays "group/field"."""
    return {f"{group}/{each.name}": getattr(value, each.name) for each in fields(value)}


def from_group(group: str, kind: Any, arrays: Any) -> Any:
    """The inverse of `as_group`."""
    return kind(**{each.name: arrays[f"{group}/{each.name}"] for each in fields(kind)})
