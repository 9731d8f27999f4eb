"""Simulate and pool many points of a scan in one job. Files that are up to date are kept.

The job's outputs are the pooled files. Each seed's file lies beside its pooled one, but is no
output for Snakemake, which would delete it if the job failed.
"""

import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from nested_resetting import watch
from nested_resetting.calls import Call, in_project
from nested_resetting.errors import InputError
from nested_resetting.measurement.observations import Observations
from nested_resetting.measurement.pooling import are_equal
from nested_resetting.pipeline.jobs.failure import cause_of
from nested_resetting.pipeline.jobs.job import Job, Label, joined_versions
from nested_resetting.pipeline.jobs.plans import what_differs
from nested_resetting.pipeline.jobs.same_code import used_on_loading
from nested_resetting.pipeline.jobs.seed_files import label_of_file, save_pooled, save_seed
from nested_resetting.pipeline.jobs.workers import in_workers
from nested_resetting.simulation.reproduction import observe

log = logging.getLogger("nested_resetting")
_REPORT_EVERY, _LONGEST_REPEATED = 30, 10  # seconds
_verified: list[str] = []  # the file whose simulation this process has repeated, once it has


@dataclass(frozen=True)
class _Point:
    """One point of the scan. `foreign` has the data files that only the job's other points name."""

    plan: Call
    pooled: str
    seeds: list[int]
    foreign: list[str]

    def file_of(self, seed: int) -> str:
        return os.path.join(os.path.dirname(self.pooled), f"seed{seed}.h5")


def run(job: Job) -> Label:
    points, outdated, missing = _points_of(job), [], []
    watch.overlook(point.file_of(seed) for point in points for seed in point.seeds)
    with watch.setting_aside(_data_files(job.call)):
        used = used_on_loading(points[0].plan)

    def is_kept(point: _Point, path: str, seed: int | list[int]) -> bool:
        is_wanted = os.path.exists(path) and not job.is_forced(point.pooled)
        if not is_wanted or what_differs(path, point.plan, seed, used):
            return False
        log.info("kept %s, which is up to date", path)
        return True

    for point in points:
        if not is_kept(point, point.pooled, point.seeds):
            outdated.append(point)
            missing += [(point, s) for s in point.seeds if not is_kept(point, point.file_of(s), s)]
    for point in points:  # this loads all kinds of motion, so no file's record depends on the order
        point.plan.built_arguments()
    _simulate_all(missing, job.cores)
    for _ in in_workers(_pool, [(point,) for point in outdated], job.cores):
        pass
    return {"versions": joined_versions(label_of_file(p.pooled)["versions"] for p in points)}


def _points_of(job: Job) -> list[_Point]:
    given, named = job.call.arguments, _data_files(job.call)
    points = []
    for arguments, pooled in zip(given["points"].values(), job.outputs, strict=True):
        plan = Call(job.call.function, arguments, is_standard=True)
        points.append(_Point(plan, pooled, given["seeds"], list(named - _data_files(plan))))
    return points


def _data_files(call: Call) -> set[str]:
    return {str(in_project(path)) for path in call.data_files.values()}


def _simulate_all(missing: list[tuple[_Point, int]], cores: int) -> None:
    tasks = [(point, seed, len(missing) > cores) for point, seed in missing]
    reported = time.monotonic()
    for count, path in enumerate(in_workers(_simulate, tasks, cores), 1):
        log.info("simulated %s", path)
        if time.monotonic() > reported + _REPORT_EVERY:
            print(f"{count:,} of {len(tasks):,} simulations done, up to {path}", file=sys.stderr)
            reported = time.monotonic()


def _simulate(point: _Point, seed: int, shares_process: bool) -> str:
    with _making(path := point.file_of(seed)), watch.setting_aside(point.foreign):
        started = time.monotonic()
        found = observe(point.plan, seed)
        if shares_process and not _verified and time.monotonic() < started + _LONGEST_REPEATED:
            _require_same_again(found)
            _verified.append(path)
        save_seed(path, point.plan, found)
    return path


def _require_same_again(found: Observations) -> None:
    """Repeat a simulation, to see that its numbers do not depend on what ran before it."""
    first = {name: array.copy() for name, array in found.items()}  # the function may reuse them
    again = observe(found.plan, found.seeds[0]).arrays
    if differing := [name for name in first if not are_equal(first[name], again.get(name))]:
        raise InputError(
            f"{found.plan.function} gave other values of {differing[0]!r} when it was called again "
            "with the same seed, so its results could not be made again. Draw all random numbers "
            "from `seed` within the function, as with np.random.default_rng(seed), and change no "
            "variable of its module"
        )


def _pool(point: _Point) -> None:
    with _making(point.pooled):
        save_pooled(point.pooled, point.plan, list(map(point.file_of, point.seeds)))


@contextmanager
def _making(path: str) -> Iterator[None]:
    """Name the file in the message of any failure. A worker could not hand over its traceback."""
    try:
        yield
    except (Exception, SystemExit) as error:
        raise InputError(f"{path} could not be made: {cause_of(error)}") from None
