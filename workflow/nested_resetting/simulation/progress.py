"""Long work shows how far it has come."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta

LOG_EVERY = 10.0  # seconds

log = logging.getLogger("nested_resetting")


@contextmanager
def reporting(total: int, bar: bool) -> Iterator[Callable[[int], None]]:
    """Give a function that counts finished samples, logs the time left and moves a bar."""
    started = logged = time.monotonic()
    done = 0

    def advance(samples: int) -> None:
        nonlocal done, logged
        done += samples
        if meter is not None:
            meter.update(samples)
        if (now := time.monotonic()) - logged >= LOG_EVERY:
            logged = now
            left = timedelta(seconds=round((now - started) * (total - done) / done))
            log.info("%.1f %% done, %s left", 100 * done / total, left)

    with ExitStack() as stack:
        meter = None
        if bar:
            from tqdm.auto import tqdm  # the workflow's jobs do without it

            meter = stack.enter_context(tqdm(total=total, unit=" samples", unit_scale=True))
        yield advance
