"""The trial of --keep-simulations, which comes before a study's other simulations.

The quickest simulation that only code or packages have outdated is made again. If its numbers are
identical, the others of the same earlier code get records that hold today. The trial says nothing
about files of still other code, so those have a trial of their own.
"""

import logging
import math
import sys
import time
from dataclasses import dataclass, replace
from pathlib import Path

from nested_resetting.calls import Call
from nested_resetting.errors import plural
from nested_resetting.measurement.pooling import are_equal
from nested_resetting.pipeline.jobs.job import Job
from nested_resetting.pipeline.jobs.simulating import simulate, to_simulate, used_by
from nested_resetting.pipeline.jobs.strangers import Strangers
from nested_resetting.pipeline.records import watch
from nested_resetting.pipeline.records.digests import MISSING, files_in, fingerprint
from nested_resetting.pipeline.records.record import Record, is_code
from nested_resetting.pipeline.records.store import Store, Stored
from nested_resetting.pipeline.records.tasks import with_seed
from nested_resetting.storage import hdf5
from nested_resetting.storage.atomic import write_text


@dataclass(frozen=True, eq=False)
class _Earlier:
    """A file that other code has made of a call. `seconds` is the estimate for that call."""

    call: Call
    seconds: float
    file: Path
    record: Record

    @property
    def effort(self) -> tuple[float, int]:
        return self.record.seconds or self.seconds or math.inf, self.file.stat().st_size

    def has_code_of(self, other: "_Earlier") -> bool:
        theirs = other.record.used
        return all(theirs.get(k, was) == was for k, was in self.record.used.items() if is_code(k))


def run(job: Job) -> dict[str, Stored]:
    store = job.store
    waiting = _earlier_files(job, store)
    while waiting:
        call = min(waiting, key=lambda each: each.effort).call
        again = simulate(job.outputs[0], call)
        tried = [each for each in waiting if each.call is call]
        same = [each for each in tried if _have_same_numbers(each.file, again.path)]
        others = [each for each in waiting if each.call is not call]
        kept = {id(each.call): each for each in others if any(map(each.has_code_of, same))}
        for each in kept.values():
            store.add(each.call, each.file, _brought_up_to_date(each, store))
        waiting = [e for e in others if not (id(e.call) in kept or any(map(e.has_code_of, tried)))]
        said = f"{call.study}: a simulation that was made again gave " + (
            f"the same numbers, so {plural(len(kept), 'other one')} can be kept."
            if same
            else "other numbers than before, so those that were made with it run again too."
        )
        logging.getLogger("nested_resetting").info("%s", said)
        print(said, file=sys.stderr)
    write_text(job.outputs[0], "")
    return {}


def _earlier_files(job: Job, store: Store) -> list[_Earlier]:
    """The files of the study's outdated simulations that differ only in code or packages."""
    outdated = [
        (call, seconds, store.versions_of(call))
        for fields, seeds, seconds in job.call.arguments["simulations"]
        for call in (with_seed(Call(**fields), seed) for seed in seeds)
        if not store.holding(call)
    ]
    # A record cannot tell whether a new input, such as a schedule, asks for the same simulation.
    recorded = {
        each.content
        for *_, stored in outdated
        for each in stored
        if not any(key.startswith("output:") for key in job.records.changes(each.record))
    }
    with watch.unwatched():
        tops = (store.found, job.records.results) if outdated else ()
        files = (path for top in tops for path in files_in(top) if path.suffix == ".h5")
        strangers = Strangers(file for file in files if fingerprint(file) not in recorded)
    return [
        _Earlier(call, seconds, file, record)
        for call, seconds, stored in outdated
        for file, record in [*(s for s in stored if s.is_whole), *strangers.versions_of(call)]
        if all(map(is_code, job.records.changes(record)))
    ]


def _have_same_numbers(one: Path, other: Path) -> bool:
    with watch.unwatched():
        first, second = (hdf5.read(path).arrays for path in (one, other))
    return first.keys() == second.keys() and all(are_equal(first[n], second[n]) for n in first)


def _brought_up_to_date(earlier: _Earlier, store: Store) -> Record:
    """A record with today's digests of what the file used then, and of what the trial has used.

    If a module of ours is gone, its code may now be in any module near it, so all of those count.
    """
    to_simulate(earlier.call)
    records, keys = store.records, {*earlier.record.used, *used_by(earlier.call)}
    for gone in [k for k in keys if k.startswith("library:") and records.digest(k) == MISSING]:
        near = Path(records.paths(gone)[0]).parent.glob("*.py")
        keys = keys - {gone} | {records.key(str(path)) for path in near}
    used = {key: records.digest(key) for key in keys}
    return replace(earlier.record, used=used, kept=True, made=time.time())
