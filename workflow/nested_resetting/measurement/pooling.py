"""Several seeds as one run."""

from collections.abc import Iterable
from dataclasses import replace

from nested_resetting.measurement.run import Run
from nested_resetting.validation import InputError


def pool(runs: Iterable[Run]) -> Run:
    """Add the runs batch by batch into the first, holding no more than two at a time."""
    stream = iter(runs)
    total = next(stream)
    seeds = list(total.seeds)
    for run in stream:
        if run.plan != total.plan or run.grid.batch_size != total.grid.batch_size:
            raise InputError(f"seed {run.seeds[0]} was run with other parameters than {seeds[0]}")
        if repeated := set(run.seeds).intersection(seeds):
            raise InputError(f"seed {min(repeated)} would be counted twice")
        total.sums.add(run.sums)
        seeds += run.seeds
        del run  # or it would outlive the loading of the next
    return replace(total, seeds=tuple(seeds))
