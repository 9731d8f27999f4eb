"""Share a job's work among its cores."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import starmap
from typing import Any, TypeVar

from nested_resetting.errors import InputError
from nested_resetting.pipeline.records import watch

Result = TypeVar("Result")


def in_workers(
    function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]], cores: int
) -> Iterator[Result]:
    """Yield `function(*task)` for each task, in their order.

    If a task fails, those that have begun are finished, and no others begin.
    """
    if (workers := min(cores, len(tasks))) <= 1:
        yield from starmap(function, tasks)
        return
    with ProcessPoolExecutor(workers, initializer=_start_worker) as executor:
        try:
            yield from executor.map(function, *zip(*tasks, strict=True))
        except BrokenProcessPool:
            raise InputError(
                "a worker of this job crashed or was killed. The usual cause is that memory ran "
                "out; use fewer --cores, or let one simulation hold smaller arrays."
            ) from None


def _start_worker() -> None:
    """The worker ends if the job's own process is killed, or it would wait for tasks for ever."""
    watch.keep_own_notes()

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
