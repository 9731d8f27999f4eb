"""Simulate one seed, or pool several, and add the file to the store with its record."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.experiment import Experiment
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.measurement.run import Run
from nested_resetting.pipeline.jobs.inputs import Inputs
from nested_resetting.pipeline.records import embedded, watch
from nested_resetting.pipeline.records.record import Record, together
from nested_resetting.pipeline.records.store import Store, Stored
from nested_resetting.pipeline.records.tasks import plain
from nested_resetting.simulation.reproduction import one_seed
from nested_resetting.storage.simulations import load, save

# These have no bearing on any number, so a change of theirs repeats no simulation.
_PLUMBING = ("library:pipeline/", "package:lazy_loader", "package:platformdirs")


def to_simulate(call: Call) -> Experiment | Call:
    """What is simulated: the call itself if it takes `seed`, or else what that call returns."""
    watch.begin(call)
    given = {name: value for name, value in call.arguments.items() if name != "seed"}
    bare = replace(call, arguments=given, reads={})
    if bare.takes_seed:
        return bare
    experiment = bare(**Inputs(call, _inputs_of(call)).opened())
    if not isinstance(experiment, Experiment | Call):
        raise InputError(f"{call.function} must take `seed`; it returned {shown(experiment)}")
    return experiment


def used_by(call: Call, has_run: bool = True) -> dict[str, str]:
    """All that this process has used for the call, apart from the plumbing."""
    used, records = watch.used(has_run).items(), watch.records()
    inputs = {
        key: records.digest(key) for key in map(records.output_key, _inputs_of(call).values())
    }
    return {key: was for key, was in used if not key.startswith(_PLUMBING)} | inputs


def _inputs_of(call: Call) -> dict[str, str]:
    return {name: watch.records().placed(path) for name, path in call.reads.items()}


def simulate(path: str, call: Call, check: Callable[[Any, float], None] | None = None) -> Stored:
    """Simulate the file that `path` is to show. `check` may refuse what was found in some time."""
    experiment, started = to_simulate(call), time.monotonic()
    found = one_seed(experiment, call.arguments["seed"])
    seconds = time.monotonic() - started
    try:
        if check:
            check(found, seconds)
        used = used_by(call)
    except InputError as error:  # no record would be true, but the work is not thrown away
        save(draft := (store := Store(watch.records())).draft(call), found)
        place = store.put_in_found(draft, path)
        draft.unlink()
        raise InputError(f"{error} The result is not used, but is saved as {place}.") from None
    found = replace(found, versions=found.versions | embedded.entries_for(used))
    return _stored(path, call, found, used=used, seconds=seconds)


def pooled(path: str, call: Call, parts: list[Stored]) -> Stored:
    watch.begin(call)
    used = together([used_by(call, has_run=False), *(part.record.used for part in parts)])
    seeds = (load(part.path) for part in parts)
    first = next(seeds)
    pooling: Any = pool if isinstance(first, Run) else pool_observations
    found = pooling(chain([first], seeds))
    return _stored(path, call, found, used=used, pooled=[part.content for part in parts])


def label_of(versions: dict[str, Any]) -> dict[str, Any]:
    return {"versions": {name: text for name, text in versions.items() if isinstance(text, str)}}


def _stored(path: str, call: Call, found: Any, **fields: Any) -> Stored:
    store = Store(watch.records())
    draft = store.draft(call)
    try:
        save(draft, found)
        return store.add(call, draft, Record(plain(call), label=label_of(found.versions), **fields))
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    finally:
        draft.unlink(missing_ok=True)
