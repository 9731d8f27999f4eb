"""Carry out one task of the workflow, and leave the stamps that vouch for its outputs."""

import argparse
import logging
import os
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from nested_resetting.errors import InputError
from nested_resetting.jobs.environment import clear_foreign_variables, seldom_collect_garbage
from nested_resetting.planning.packages import PACKAGES, how_to_get_packages
from nested_resetting.planning.stamps import Stamps
from nested_resetting.planning.tasks import Task

log = logging.getLogger("nested_resetting")
_LINE = "%(asctime)s %(message)s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--input", nargs="+", required=True, help="the task, and then its inputs")
    parser.add_argument("--output", nargs="+", required=True)
    parser.add_argument("--log", help="without it, errors are left to reach a debugger")
    options = parser.parse_args()
    seldom_collect_garbage()
    clear_foreign_variables()
    log.setLevel(logging.INFO)
    task, *inputs = options.input
    if options.log:
        with _logged(options.log):
            carry_out(task, inputs, options.output)
    else:
        logging.basicConfig(format=_LINE)
        carry_out(task, inputs, options.output)


def carry_out(task_file: str, inputs: list[str], outputs: list[str]) -> None:
    """Stamps come last, so they vouch for a whole job."""
    from nested_resetting.jobs.job import Job  # it needs NumPy, whose absence is to be explained

    task, stamps = Task.read(task_file), Stamps(Path(task_file).parents[1])
    if os.path.getmtime(task_file) > time.time():  # it was dated after outputs from the future
        os.utime(task_file)
    contents = {path: stamps.content(path) for path in [*inputs, *task.user_files.values()]}
    stamps.revoke(outputs)
    job = Job(task, task.named(inputs), outputs, stamps)
    label = import_module(f"nested_resetting.jobs.steps.{task.step}").run(job)
    if label is not None:
        stamps.record(task.digest, contents, outputs, label)


@contextmanager
def _logged(path: str) -> Iterator[None]:
    """Log to the file, and put the cause of a failure on the terminal too."""
    logging.raiseExceptions = False  # a full disk is to be reported once, and not for each line
    try:
        logging.basicConfig(filename=path, filemode="w", format=_LINE)
        logging.captureWarnings(True)
        log.info("started")
        yield
    except KeyboardInterrupt:
        log.error("interrupted")
        sys.exit(130)
    except Exception as error:
        log.error("Error: %s", cause := _cause(error))
        with suppress(OSError):
            print(f"Error: {cause}", file=sys.stderr)
        sys.exit(1)
    log.info("finished")


def _cause(error: Exception) -> str:
    if isinstance(error, ModuleNotFoundError) and error.name in PACKAGES:
        return how_to_get_packages(f"this job needs {error.name}, which its Python does not have")
    return str(error) if isinstance(error, InputError | OSError) else traceback.format_exc()
