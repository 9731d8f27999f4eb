"""From a plan to a simulation file."""

import sys

from nested_resetting.orchestration.tasks import Job, arguments_of, function_of
from nested_resetting.storage.records import save


def run(job: Job) -> None:
    # Numba looks for a BLAS in SciPy as it starts. The kernels have no use for one.
    sys.modules.setdefault("scipy", None)  # type: ignore[arg-type]
    save(job.outputs[0], function_of(job.task)(**arguments_of(job.task)))
