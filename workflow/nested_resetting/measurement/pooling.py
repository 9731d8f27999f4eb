"""The pooling of several seeds into one result."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.repeats import faults_of
from nested_resetting.measurement.run import Run
from nested_resetting.measurement.versions import of_all_seeds

Function = TypeVar("Function", bound=Callable[..., Any])


def pool(runs: Iterable[Run]) -> Run:
    """Join runs that differ only in their seeds into one, with smaller error bars.

    Args:
        runs: A list or a generator of runs, which are read one at a time and are not changed.

    >>> from nested_resetting import Chain
    >>> from nested_resetting.simulation import pool, simulate
    >>> run = pool(simulate(Chain(2), 1e5, seed) for seed in (1, 2, 3, 4))
    >>> print(f"{run.variance(2):.3f}")
    4.025 ± 0.024
    """
    total: Run | None = None
    seeds: list[int] = []
    versions = []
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
        versions.append((run.seeds, run.versions))
        del run  # or it would outlive the loading of the next
    if total is None:
        raise InputError("pool takes a list of runs, got none")
    return replace(total, seeds=tuple(seeds), versions=of_all_seeds(versions))


def _check(run: Run, total: Run, seeds: list[int]) -> None:
    about = f"seed {run.seeds[0]} was run with"
    for name, wanted in vars(total.experiment).items():
        if name != "grid" and (found := getattr(run.experiment, name)) != wanted:
            raise InputError(
                f"{about} other parameters than seed {seeds[0]}: "
                f"its {name} is {found}, not {wanted}"
            )
    if not total.grid.matches(run.grid):
        raise InputError(f"{about} other bins or batches than seed {seeds[0]}, by another release")
    if repeated := set(run.seeds).intersection(seeds):
        raise InputError(f"seed {min(repeated)} would be counted twice")


def pooled_by_adding(function: Function) -> Function:
    """Mark a simulation whose arrays are added over the seeds, instead of being joined row by row.

    This suits counts and sums, whose size should not grow with the number of seeds. Mark a constant
    with `common_to_seeds`. Otherwise a real one, such as a time step, is refused, and an integer is
    taken for a count.

    Args:
        function: A study's function that takes `seed` and returns a dict of arrays.

    >>> import numpy as np
    >>> from nested_resetting.study import pooled_by_adding
    >>> @pooled_by_adding
    ... def simulate(seed):
    ...     return {"counts": np.bincount(np.random.default_rng(seed).integers(6, size=1000))}
    """
    vars(function)["pooled_by_adding"] = True
    return function


def common_to_seeds(*names: str) -> Callable[[Function], Function]:
    """Mark those arrays of a simulation that are the same for every seed, such as edges of bins.

    The pooled file holds each of them once. If one differs between seeds, the pooling is refused.

    Args:
        *names: The arrays' names, as in `@common_to_seeds("edges", "nodes")`.

    >>> import numpy as np
    >>> from nested_resetting.study import common_to_seeds
    >>> @common_to_seeds("edges")
    ... def simulate(seed):
    ...     return {"edges": [0, 1, 2], "x": np.random.default_rng(seed).random(100)}
    """
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError('common_to_seeds takes names of arrays, as in @common_to_seeds("edges")')

    def mark(function: Function) -> Function:
        vars(function)["common_to_seeds"] = (*getattr(function, "common_to_seeds", ()), *names)
        return function

    return mark


def pool_observations(parts: Iterable[Observations]) -> Observations:
    """Join the seeds' arrays along their first axis, unless their function is marked otherwise.

    Seeds that are not independent are refused, and so is a constant that would be added.
    """
    first = next(remaining := iter(parts))
    adding = getattr(first.call.load(), "pooled_by_adding", False)
    common = _common_in(first)
    pieces = {name: [array] for name, array in first.items() if name not in common}
    same, versions = set(pieces), [(first.seeds, first.versions)]
    for part in remaining:
        _check_arrays(part, first, adding, common)
        same = {name for name in same if are_equal(part[name], first[name])}
        for name, each in pieces.items():
            each.append(each.pop() + _wide(part[name]) if adding else part[name])
        versions.append((part.seeds, part.versions))
    if len(versions) > 1:
        equal = {name: first[name] for name in pieces if name in same}
        marked = [first[name] for name in common]
        for fault in faults_of(pieces, equal, marked, adding, first.call.arguments.values()):
            raise InputError(f"the seeds of {first.call.function} cannot be pooled: {fault}")
    pooled = {name: each[0] if adding else _joined(each) for name, each in pieces.items()}
    return replace(
        first,
        seeds=tuple(seed for seeds, _ in versions for seed in seeds),
        arrays=first.arrays | pooled,
        versions=of_all_seeds(versions),
    )


def _common_in(part: Observations) -> tuple[str, ...]:
    common = tuple(getattr(part.call.load(), "common_to_seeds", ()))
    if absent := [name for name in common if name not in part.arrays]:
        raise InputError(
            f"{part.call.function} marks {absent[0]!r} as common to the seeds, but returns no "
            f"such array{suggestion(absent[0], part)}"
        )
    return common


def _check_arrays(
    part: Observations, first: Observations, adding: bool, common: tuple[str, ...]
) -> None:
    about = f"{first.call.function} returned arrays that cannot be pooled"
    seeds = f"seeds {first.seeds[0]} and {part.seeds[0]}"
    for name in common:
        if name in part.arrays and not are_equal(part[name], first[name]):
            raise InputError(f"{about}: {name!r} is marked as common, but differs for the {seeds}")
    if _shapes(part, adding) != _shapes(first, adding):
        raise InputError(
            f"{about}: their shapes are {_shapes(first, True)} for seed {first.seeds[0]}, but "
            f"{_shapes(part, True)} for seed {part.seeds[0]}"
        )
    for name in (name for name in first if name not in common):
        if len({_content(each[name]) for each in (first, part) if np.size(each[name])}) > 1:
            raise InputError(f"{about}: {name!r} holds values of different types for the {seeds}")
        if adding and _content(part[name]) != "numbers":
            raise InputError(
                f"{about}: only numbers can be added. If {name!r} is the same for every seed, "
                f"mark the function with @common_to_seeds({name!r})"
            )


def _shapes(part: Observations, whole: bool) -> dict[str, tuple[int, ...]]:
    return {name: np.shape(array)[0 if whole else 1 :] for name, array in part.items()}


def _content(array: Any) -> object:
    """What an array holds. NumPy would join numbers and text by turning the numbers into text."""
    dtype = np.asarray(array).dtype
    return "numbers" if dtype.kind in "biufc" else dtype.names or dtype.kind


def are_equal(one: Any, other: Any) -> bool:
    """Whether two arrays hold the same values. NaN counts as equal to itself."""
    one, other = np.asarray(one), np.asarray(other)
    if _content(one) != _content(other):
        return False
    if one.dtype.names:
        return all(are_equal(one[name], other[name]) for name in one.dtype.names)
    return np.array_equal(one, other, equal_nan=one.dtype.kind in "fc")


def _wide(array: Any) -> Any:
    """Flags and small integers are added as 64-bit integers, so that no count overflows."""
    return np.asarray(array, np.int64 if np.asarray(array).dtype.kind in "biu" else None)


def _joined(arrays: list[Any]) -> Any:
    """The arrays, one after the other. A single number counts as one row."""
    filled = [array for array in arrays if np.size(array)]  # an empty list has no type of its own
    kept = filled if filled and _content(filled[0]) != "numbers" else arrays
    return np.concatenate([np.atleast_1d(array) for array in kept])
