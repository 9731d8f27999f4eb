"""The frame around each job: its step, a log file, and the cause of a failure on the terminal."""

import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

from nested_resetting.orchestration import stamps
from nested_resetting.orchestration.environment import (
    clear_foreign_variables,
    seldom_collect_garbage,
)
from nested_resetting.orchestration.tasks import Job
from nested_resetting.validation import InputError

log = logging.getLogger("nested_resetting")


def carry_out(job: Job) -> None:
    """Stamps come last, so they vouch for a whole job."""
    seldom_collect_garbage()
    with _logged(job.log):
        clear_foreign_variables()
        for path in job.outputs:
            stamps.stamp_of(path).unlink(missing_ok=True)
        label = import_module(f"nested_resetting.orchestration.steps.{job.step}").run(job)
        if label is not None:
            stamps.write_stamps(job, label)


@contextmanager
def _logged(path: str) -> Iterator[None]:
    logging.raiseExceptions = False  # a full disk is to be reported once, and not for each line
    try:
        logging.basicConfig(filename=path, filemode="w", format="%(asctime)s %(message)s")
        logging.captureWarnings(True)
        log.setLevel(logging.INFO)
        log.info("started")
        yield
    except KeyboardInterrupt:
        log.error("interrupted")
        sys.exit(130)
    except Exception as error:
        foreseen = isinstance(error, InputError | OSError)
        cause = str(error) if foreseen else traceback.format_exc()
        log.error("Error: %s", cause)
        with suppress(OSError):
            over_the_bar = "\r\033[K" * sys.stderr.isatty()
            print(f"{over_the_bar}Error: {cause}", file=sys.stderr)
        sys.exit(1)
    log.info("finished")
