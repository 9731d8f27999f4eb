"""The frame around each job: a log file, and the cause of a failure on the terminal."""

import gc
import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from nested_resetting.validation import InputError

log = logging.getLogger("nested_resetting")


@contextmanager
def logged(path: str) -> Iterator[None]:
    # Searching Numba's objects for garbage, on import and on exit, would add half to a short job.
    gc.set_threshold(200_000)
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
            print(f"Error: {cause}", file=sys.stderr)
        sys.exit(1)
    log.info("finished")
    gc.freeze()
