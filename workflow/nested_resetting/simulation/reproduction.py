"""Run one seed of a simulation, or repeat a stored simulation from its file's attributes."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown
from nested_resetting.machine import usable_cores
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.measurement.run import Run
from nested_resetting.storage.arrays import require_errors_kept, storable
from nested_resetting.storage.atomic import PathName
from nested_resetting.storage.comparison import are_close
from nested_resetting.storage.simulations import arrays_of, load, save
from nested_resetting.version import simulator_versions


def reproduce(path: PathName, copy: PathName) -> None:
    """Repeat the simulation that a file holds, from the parameters and seeds in its attributes.

    With the same versions on the same machine, the two files have the same bytes. If today's code
    cannot make the file's numbers, apart from rounding, no copy is written, and the error names the
    versions, code and data that have changed. If a study made the file, that study's function is
    called. The study must be one of ours, or lie in the folder `studies` within the current folder.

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
    refusal = f"{path} cannot be made again, because"
    if generator := record.versions.get("generator"):
        raise InputError(
            f"{refusal} its generator of random numbers, {generator}, ended with release 0.7"
        )
    call = None if isinstance(record, Run) else record.call
    with watch.running_in(Path(), is_job=False):
        if call and (cause := call.why_no_simulation()):
            raise InputError(f"{refusal} {cause}")
        again = _again(record)
        changes = embedded.differences(record.versions, again.versions, call)
    if name := _first_difference(arrays_of(record), arrays_of(again)):
        reasons = "; ".join(changes) or "the file records no change of versions, code or data"
        raise InputError(f"{refusal} today's code gives other values of {name!r}: {reasons}")
    # The copy keeps the file's record of its code, as long as that record is still true.
    save(copy, again if changes else replace(again, versions=record.versions))


def _again(record: Run | Observations) -> Any:
    if isinstance(record, Run):
        experiment, grid, cores = record.experiment, record.grid, usable_cores()
        return pool(_carry_out(experiment, seed, grid, cores=cores) for seed in record.seeds)
    parts = [observe(record.call, seed) for seed in record.seeds]
    return pool_observations(parts) if len(parts) > 1 else parts[0]


def _first_difference(stored: Mapping[str, Any], made: Mapping[str, Any]) -> str:
    """The name of a stored array that was not made again, or "" if all were.

    A sum that nearly cancels has the rounding of its terms, so an array's largest number counts.
    """
    same = {
        name
        for name in made.keys() & stored.keys()
        if are_close(made[name], stored[name], math.inf)
    }
    return next((name for name in stored if name not in same), "")


def one_seed(experiment: Experiment | Call, seed: int) -> Any:
    """Simulate one seed on one core, from an `Experiment` or by calling a study's own function."""
    return (
        _carry_out(experiment, seed)
        if isinstance(experiment, Experiment)
        else observe(experiment, seed)
    )


def _carry_out(*arguments: Any, **options: Any) -> Run:
    """Load Numba only now. A job that keeps its file, or runs plain NumPy, does without it."""
    from nested_resetting.simulation.compiled.steady_state import carry_out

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
