"""Find a simulation that is finished already. This needs no NumPy, so such a job ends at once."""

from collections.abc import Sequence

from nested_resetting.calls import Call
from nested_resetting.pipeline.records.store import Store, Stored


def finished(store: Store, path: str, call: Call) -> Stored | None:
    """The stored file of this call whose record holds now, or None if it must be simulated.

    A file that no record knows may have lain at `path`, and may itself show that it is up to date.
    """
    if holding := store.holding(call):
        return holding[0]
    store.rescue(path)
    if not (found := store.found_at(path)):
        return None
    from nested_resetting.pipeline.jobs.strangers import Strangers

    for file, record in Strangers(found).versions_of(call):
        if not store.records.changes(record):
            return store.add(call, file, record)
    return None


def finished_pool(store: Store, call: Call, parts: Sequence[Stored | None]) -> Stored | None:
    """The stored file that pools these seeds. A seed whose own file is gone does not matter."""
    for stored in store.holding(call):
        pairs = zip(parts, stored.record.pooled, strict=True)
        if all(part.content == was for part, was in pairs if part):
            return stored
    return None
