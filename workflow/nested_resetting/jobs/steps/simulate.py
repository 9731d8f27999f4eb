"""From a plan and a seed to a simulation file. A file that already holds just that is kept."""

import logging
import os
import sys

from nested_resetting.errors import InputError
from nested_resetting.jobs.job import Job, Label
from nested_resetting.jobs.plans import holds_outcome, plan_of
from nested_resetting.simulation.reproduction import one_seed
from nested_resetting.storage.records import save


def run(job: Job) -> Label | None:
    (path,), plan, seed = job.outputs, plan_of(job), job.task.arguments["seed"]
    try:
        kept = os.path.exists(path) and holds_outcome(path, plan, seed)
    except InputError as error:
        # It may be someone's work, and Snakemake could delete it if this job failed. So it stays,
        # with no stamp, and the job that needs it fails instead.
        print(f"Warning: {error}", file=sys.stderr)
        return None
    if kept:
        logging.getLogger("nested_resetting").info("kept %s, which fits", path)
    else:
        save(path, one_seed(plan, seed))
    return {}
