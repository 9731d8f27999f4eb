"""Simulate one seed of a plan. If the file already holds exactly that simulation, it is kept."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from nested_resetting.errors import InputError
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.pipeline.jobs.plans import plan_of, what_differs
from nested_resetting.pipeline.jobs.same_code import used_on_loading
from nested_resetting.pipeline.jobs.seed_files import label_of_file, save_seed
from nested_resetting.simulation.reproduction import one_seed
from nested_resetting.storage import hdf5


def run(job: Job) -> Label | None:
    (path,), seed = job.outputs, job.call.arguments["seed"]
    with _surviving_a_failure(Path(path)):
        plan, may_be_kept = plan_of(job), Path(path).exists() and not job.is_forced(path)
        try:
            if may_be_kept:
                hdf5.read(path, with_arrays=False)
        except InputError as error:
            # The file may be someone's work, so it stays where it is. It gets no stamp, and the
            # job that needs it fails instead of this one.
            print(f"Warning: {error}", file=sys.stderr)
            return None
        if may_be_kept and not what_differs(path, plan, seed, used_on_loading(plan)):
            logging.getLogger("nested_resetting").info("kept %s, which is up to date", path)
        else:
            save_seed(path, plan, one_seed(plan, seed))
    return label_of_file(path)


@contextmanager
def _surviving_a_failure(path: Path) -> Iterator[None]:
    """Protect a finished file, which Snakemake 8 would delete if this job failed.

    While the job runs, that file has a second, hidden name, from which the next job brings it back.
    """
    spare = path.with_name(f".{path.name}.spare")
    if spare.exists() and not path.exists():
        spare.replace(path)
    spare.unlink(missing_ok=True)
    with suppress(OSError):  # there may be no file yet, and some file systems have no links
        spare.hardlink_to(path)
    try:
        yield
    except BaseException:
        with suppress(OSError):
            path.replace(spare)
        raise
    spare.unlink(missing_ok=True)
