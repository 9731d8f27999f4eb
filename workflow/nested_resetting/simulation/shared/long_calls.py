"""Run long computations: check their size, share them among cores, show progress, allow Ctrl-C."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from contextlib import closing
from functools import partial
from typing import TypeVar

from nested_resetting.errors import InputError, plural, spoken
from nested_resetting.machine import usable_bytes, usable_cores
from nested_resetting.progress import Reporter, announce
from nested_resetting.validation import Floats, whole

Result = TypeVar("Result")
# A task calls this often, with the amount of work done since the last call.
Advance = Callable[[float], None]

LONGEST = 2 * 86400  # seconds
_PIECES = 64
_GLANCE = 0.1  # seconds between updates of the progress


def clean_cores(cores: int | None) -> int:
    return usable_cores() if cores is None else min(whole("cores", cores, 1, 10**6), usable_cores())


def require_room(what: str, seconds: float, size: float, cores: int, advice: str) -> None:
    """Refuse a computation that needs too much time or memory, and announce a long one.

    `seconds` is its time on one core, and `size` its memory in bytes. The error message begins with
    `what` and ends with `advice`.
    """
    if size > usable_bytes():
        raise InputError(
            f"{what} would need {size / 1e9:.3g} GB of memory, and there are "
            f"{usable_bytes() / 1e9:.3g} GB: {advice}"
        )
    if not seconds / cores <= LONGEST:
        raise InputError(
            f"{too_long(what, seconds, cores)}; the limit is {spoken(LONGEST)}: {advice}"
        )
    announce(what, seconds / cores)


def too_long(what: str, seconds: float, cores: int) -> str:
    return f"{what} would take about {spoken(seconds / cores)} on {plural(cores, 'core')}"


def pieces(count: int, most: float = _PIECES) -> list[slice]:
    """Split `count` rows into one slice for each task, of which there are at most `most`.

    The split does not depend on the number of cores, so neither do the random numbers.
    """
    step = max(1, -(-count // math.ceil(min(max(most, 1), _PIECES))))
    return [slice(start, start + step) for start in range(0, count, step)]


def fill_in_blocks(
    out: Floats,
    rows: int,
    fill: Callable[[Floats, int, Advance], None],
    cores: int,
    bar: bool,
) -> None:
    """Call `fill(block, number, advance)` for each block of `rows` rows of `out`."""

    def task(part: slice, advance: Advance) -> None:
        for number in range(blocks)[part]:
            fill(out[number * rows : (number + 1) * rows], number, advance)

    blocks = -(-len(out) // rows)
    share_out([partial(task, part) for part in pieces(blocks)], len(out), cores, bar)


def share_out(
    tasks: Sequence[Callable[[Advance], Result]], total: float, cores: int, bar: bool
) -> list[Result]:
    """Run the tasks in threads, and return their results in order.

    The calling thread only waits, so it always responds to Ctrl-C. A single task needs no thread,
    which would take longer to start than a small simulation takes to finish.
    """
    if len(tasks) == 1 and not bar:
        return [_alone(tasks[0], total)]
    stop, done = threading.Event(), [0.0] * len(tasks)

    def run(number: int) -> Result:
        def advance(amount: float) -> None:
            done[number] += amount
            if stop.is_set():
                raise CancelledError

        return tasks[number](advance)

    workers = ThreadPoolExecutor(cores)
    try:
        with closing(Reporter(bar=bar)) as report:
            futures = [workers.submit(run, number) for number in range(len(tasks))]
            while (state := wait(futures, _GLANCE, FIRST_EXCEPTION)).not_done:
                for future in state.done:
                    future.result()
                report.reach(sum(done) / total)
            results = [future.result() for future in futures]
            report.reach(1.0)
        return results
    finally:
        stop.set()
        workers.shutdown(wait=False, cancel_futures=True)


def _alone(task: Callable[[Advance], Result], total: float) -> Result:
    report, done = Reporter(), 0.0

    def advance(amount: float) -> None:
        nonlocal done
        done += amount
        report.reach(done / total)

    try:
        return task(advance)
    except SystemError as error:
        # Numba raises this from a Ctrl-C that comes while a kernel hands back its arrays.
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise
