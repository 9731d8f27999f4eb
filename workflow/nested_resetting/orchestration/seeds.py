"""Read the simulation files of one plan, and refuse any that another configuration left behind."""

from collections.abc import Iterable, Iterator, Sequence

from nested_resetting.measurement.plan import Plan
from nested_resetting.measurement.run import Run
from nested_resetting.storage.hdf5 import REMEDY
from nested_resetting.storage.records import load
from nested_resetting.validation import InputError


def read_seeds(paths: Iterable[str], plan: Plan, seeds: Sequence[int]) -> Iterator[Run]:
    for path, seed in zip(paths, seeds, strict=True):
        yield _checked(load(path), path, plan, seed)


def _checked(run: Run, path: str, plan: Plan, seed: int) -> Run:
    if run.plan != plan or run.seeds != (seed,):
        raise InputError(
            f"{path} was made with other parameters than the configured ones: {REMEDY}"
        )
    return run
