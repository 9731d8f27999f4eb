"""Several seeds as one run."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace
from typing import Any, cast

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.outlook import Outlook
from nested_resetting.measurement.run import Run


def pool(runs: Iterable[Run]) -> Run:
    """Join runs that differ only in their seeds into one, with smaller error bars.

    Args:
        runs: A list or a generator of them. They are read one at a time, and not changed.
    """
    total: Run = pool_records(runs)
    return total


def pool_records(records: Iterable[Run | Outlook]) -> Any:
    """Join the records of several seeds, by adding their sums batch by batch."""
    total: Any = None
    seeds: list[int] = []
    for record in records if isinstance(records, Iterable) else [None]:
        if not isinstance(record, Run | Outlook):
            raise InputError(f"pool takes a list of runs, got {shown(record or records)}")
        if total is None:
            total = replace(cast(Any, record), sums=deepcopy(record.sums))
        else:
            _check(record, total, seeds)
            for name, array in vars(total.sums).items():
                array += getattr(record.sums, name)
        seeds += record.seeds
        del record  # or it would outlive the loading of the next
    if total is None:
        raise InputError("pool takes a list of runs, got none")
    return replace(total, seeds=tuple(seeds))


def _check(record: Any, total: Any, seeds: list[int]) -> None:
    about = f"seed {record.seeds[0]} was run with"
    for name, wanted in vars(total.plan).items():
        if name != "grid" and (found := getattr(record.plan, name)) != wanted:
            raise InputError(
                f"{about} other parameters than seed {seeds[0]}: "
                f"its {name} is {found}, not {wanted}"
            )
    if isinstance(total, Run) and not total.grid.matches(record.grid):
        raise InputError(f"{about} other bins or batches than seed {seeds[0]}, by another release")
    if repeated := set(record.seeds).intersection(seeds):
        raise InputError(f"seed {min(repeated)} would be counted twice")


def pool_observations(parts: list[Observations]) -> Observations:
    """The trials of all seeds, one after another."""
    arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0].arrays}
    seeds = tuple(seed for part in parts for seed in part.seeds)
    return replace(parts[0], seeds=seeds, arrays=arrays)
