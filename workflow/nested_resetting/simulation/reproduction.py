"""Run one seed of a simulation, or repeat a stored simulation from its file's attributes."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown
from nested_resetting.machine import usable_cores
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.plan import Plan
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.measurement.run import Run
from nested_resetting.storage.arrays import require_errors_kept, storable
from nested_resetting.storage.atomic import PathName
from nested_resetting.storage.records import load, save
from nested_resetting.version import simulator_versions


def reproduce(path: PathName, copy: PathName) -> None:
    """Repeat the simulation that a file holds, from the parameters and seeds in its attributes.

    With the same versions on the same machine, the two files have the same bytes. If any version,
    or any code or data of yours, differs from what the file records, there is a warning that names
    it. If a study made the file, that study's function is called. The study must be one of ours, or
    lie in the folder `studies` within the current folder.

    Args:
        path: A file that `save` or the workflow wrote, in this release or an earlier one.
        copy: The path of the new file.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import load, reproduce, save, simulate
    >>> save("run.h5", simulate(Chain(2), 1e5, seed=1))
    >>> reproduce("run.h5", "again.h5")
    >>> print(load("again.h5").variance(2) == load("run.h5").variance(2))
    True
    """
    from nested_resetting.pipeline.records import embedded, watch  # they know the user's project

    record = load(path)
    with watch.running_in(Path()):
        if isinstance(record, Run):
            plan, grid, cores = record.plan, record.grid, usable_cores()
            again: Any = pool(_carry_out(plan, seed, grid, cores=cores) for seed in record.seeds)
        elif record.plan.takes_seed:
            parts = [observe(record.plan, seed) for seed in record.seeds]
            again = pool_observations(parts) if len(parts) > 1 else parts[0]
        else:
            raise InputError(f"{path} names {record.plan.function}, which is not a simulation")
        call = record.plan if isinstance(record.plan, Call) else None
        changes = embedded.differences(record.versions, again.versions, call)
    if changes and Path(copy).exists() and Path(copy).samefile(path):
        raise InputError(f"the copy may not replace {path}, since {'; '.join(changes)}")
    if changes:
        warnings.warn(
            f"{path} was made with other versions than today's, so the copy may have other "
            f"numbers: {'; '.join(changes)}",
            stacklevel=2,
        )
    # The copy keeps the file's record of its code, as long as that record is still true.
    save(copy, again if changes else replace(again, versions=record.versions))


def one_seed(plan: Plan | Call, seed: int) -> Any:
    """Simulate one seed on one core, from a `Plan` or by calling a study's own function."""
    return _carry_out(plan, seed) if isinstance(plan, Plan) else observe(plan, seed)


def _carry_out(*arguments: Any, **options: Any) -> Run:
    """Load Numba only now. A job that keeps its file, or runs plain NumPy, does without it."""
    from nested_resetting.simulation.brownian.steady_state import carry_out

    return carry_out(*arguments, **options)


def observe(call: Call, seed: int) -> Observations:
    """Call a study's function with this seed, and check that it returns arrays by name."""
    found = call(seed=call.seed_for(seed))
    if not isinstance(found, Mapping) or not found:
        raise InputError(f"{call.function} must return a dict of arrays, got {shown(found)}")
    require_errors_kept(found)
    for name in found:
        _check_name(call, name, found)
    arrays = {name: storable(f"{name!r}, from {call.function},", found[name]) for name in found}
    return Observations(call, (seed,), arrays, simulator_versions())


def _check_name(call: Call, name: object, names: Mapping[Any, Any]) -> None:
    """Refuse a name that HDF5 cannot keep. There, a slash makes the part before it a group."""
    if not (isinstance(name, str) and name.isprintable()) or {"", "."} & set(name.split("/")):
        raise InputError(f"{call.function} must name each of its arrays, got the key {shown(name)}")
    for group in (name[:end] for end, letter in enumerate(name) if letter == "/"):
        if group in names:
            raise InputError(f"{call.function} cannot return both {group!r} and {name!r}")
