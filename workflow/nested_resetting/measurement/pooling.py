"""The pooling of several seeds into one result."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.run import Run


def pool(runs: Iterable[Run]) -> Run:
    """Join runs that differ only in their seeds into one, with smaller error bars.

    Args:
        runs: A list or a generator of runs, which are read one at a time and are not changed.
    """
    total: Run | None = None
    seeds: list[int] = []
    given: Iterable[Any] = runs if isinstance(runs, Iterable) else [None]
    for run in given:
        if not isinstance(run, Run):
            raise InputError(f"pool takes a list of runs, got {shown(run or runs)}")
        if total is None:
            total = replace(run, sums=deepcopy(run.sums))
        else:
            _check(run, total, seeds)
            for name, array in vars(total.sums).items():
                array += getattr(run.sums, name)
        seeds += run.seeds
        del run  # or it would outlive the loading of the next
    if total is None:
        raise InputError("pool takes a list of runs, got none")
    return replace(total, seeds=tuple(seeds))


def _check(run: Run, total: Run, seeds: list[int]) -> None:
    about = f"seed {run.seeds[0]} was run with"
    for name, wanted in vars(total.plan).items():
        if name != "grid" and (found := getattr(run.plan, name)) != wanted:
            raise InputError(
                f"{about} other parameters than seed {seeds[0]}: "
                f"its {name} is {found}, not {wanted}"
            )
    if not total.grid.matches(run.grid):
        raise InputError(f"{about} other bins or batches than seed {seeds[0]}, by another release")
    if repeated := set(run.seeds).intersection(seeds):
        raise InputError(f"seed {min(repeated)} would be counted twice")


def pool_observations(parts: Iterable[Observations]) -> Observations:
    """Join the seeds' arrays along their first axis, or add them if their function says so."""
    first = next(remaining := iter(parts))
    adding = getattr(first.plan.load(), "pooled_by_adding", False)
    seeds, pieces = list(first.seeds), {name: [array] for name, array in first.items()}
    for part in remaining:
        if _shapes(part, adding) != _shapes(first, adding):
            raise InputError(
                f"{first.plan.function} returned arrays that cannot be pooled: their shapes are "
                f"{_shapes(first, True)} for seed {first.seeds[0]}, but "
                f"{_shapes(part, True)} for seed {part.seeds[0]}"
            )
        for name, array in part.items():
            if adding:
                pieces[name][0] = pieces[name][0] + _wide(array)
            else:
                pieces[name].append(array)
        seeds += part.seeds
    arrays = {name: each[0] if adding else _joined(each) for name, each in pieces.items()}
    return replace(first, seeds=tuple(seeds), arrays=arrays)


def _shapes(part: Observations, whole: bool) -> dict[str, tuple[int, ...]]:
    return {name: np.shape(array)[0 if whole else 1 :] for name, array in part.items()}


def _wide(array: Any) -> Any:
    """Flags and small integers are added as 64-bit integers, so that no count overflows."""
    return np.asarray(array, np.int64 if np.asarray(array).dtype.kind in "biu" else None)


def _joined(arrays: list[Any]) -> Any:
    """The arrays, one after the other. A single number counts as one row."""
    return np.concatenate([np.atleast_1d(array) for array in arrays])
