"""Simulate and pool many points of a scan in one job, apart from what the store has already.

The job's outputs are the pooled files. Each seed's file lies beside its pooled one, but is no
output for Snakemake, which would need a while to look at each.
"""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nested_resetting.calls import Call
from nested_resetting.errors import InputError
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.pooling import are_equal
from nested_resetting.pipeline.jobs.error_message import cause_of
from nested_resetting.pipeline.jobs.finished import finished, finished_pool
from nested_resetting.pipeline.jobs.job import Job
from nested_resetting.pipeline.jobs.simulating import pooled, simulate
from nested_resetting.pipeline.jobs.workers import in_workers
from nested_resetting.pipeline.records import watch
from nested_resetting.pipeline.records.store import Stored
from nested_resetting.pipeline.records.tasks import seed_files, stored_calls, with_seed
from nested_resetting.simulation.reproduction import observe

log = logging.getLogger("nested_resetting")
_LONGEST_REPEATED = 10  # seconds
_verified: list[bool] = []  # it is filled once this process has repeated a simulation


def run(job: Job) -> dict[str, Stored]:
    store, points = job.store, stored_calls(job.call, job.outputs)
    made: dict[str, Stored] = {}
    missing: dict[str, Call] = {}
    for path, point in points.items():
        calls = {file: with_seed(point, seed) for file, seed in seed_files(path, point).items()}
        is_forced = job.is_forced(path)
        seeds = {file: None if is_forced else finished(store, file, calls[file]) for file in calls}
        pool = None if is_forced else finished_pool(store, point, list(seeds.values()))
        # The pooled file is enough if the others were deleted, but not if they are outdated.
        if any(os.path.exists(file) for file in calls if not seeds[file]):
            pool = None
        needed = [file for file in calls if not (seeds[file] or pool)]
        missing |= {file: calls[file] for file in needed}
        for file, stored in (seeds | {path: pool}).items():
            if stored:
                log.info("kept %s, which is up to date", file)
                job.show(made.setdefault(file, stored), file)
        for file in needed:  # if the job fails, no outdated file stays beside the new ones
            store.rescue(file)
            Path(file).unlink(missing_ok=True)
    if not points.keys() <= made.keys():
        job.call.load()  # the workers then need not import it
        for point in points.values():  # this loads all kinds, so no record depends on the order
            point.built_arguments()
    for file, stored in _simulated(job, missing):
        job.show(made.setdefault(file, stored), file)
    tasks = [
        (path, point, [made[file] for file in seed_files(path, point)])
        for path, point in points.items()
        if path not in made
    ]
    return made | dict(in_workers(_pool, tasks, job.cores))


def _simulated(job: Job, missing: dict[str, Call]) -> Iterator[tuple[str, Stored]]:
    tasks = [(path, call, len(missing) > job.cores) for path, call in missing.items()]
    for count, (path, stored) in enumerate(in_workers(_simulate, tasks, job.cores), 1):
        log.info("simulated %s", path)
        yield path, stored
        if count % (1 + len(tasks) // 100) == 0:
            job.records.note_progress(job.task.digest, count / len(tasks))


def _simulate(path: str, call: Call, shares_process: bool) -> tuple[str, Stored]:
    with _making(path):
        return path, simulate(path, call, _require_same_again if shares_process else None)


def _require_same_again(found: Observations, seconds: float) -> None:
    """Repeat one simulation, to see that its numbers do not depend on what ran before it."""
    if _verified or seconds > _LONGEST_REPEATED:
        return
    first = {name: array.copy() for name, array in found.items()}  # the function may reuse them
    again = observe(found.call, found.seeds[0]).arrays
    watch.used()  # a file that has changed meanwhile is the better explanation
    if differing := [name for name in first if not are_equal(first[name], again.get(name))]:
        raise InputError(
            f"{found.call.function} gave other values of {differing[0]!r} when it was called again "
            "with the same seed, so its results could not be made again. Draw all random numbers "
            "from `seed` within the function, as with np.random.default_rng(seed), and change no "
            "variable of its module."
        )
    _verified.append(True)


def _pool(path: str, call: Call, parts: list[Stored]) -> tuple[str, Stored]:
    with _making(path):
        return path, pooled(path, call, parts)


@contextmanager
def _making(path: str) -> Iterator[None]:
    """Name the file in the message of any failure. A worker could not hand over its traceback."""
    try:
        yield
    except (Exception, SystemExit) as error:
        raise InputError(f"{path} could not be made: {cause_of(error)}") from None
