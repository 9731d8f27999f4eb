"""From a plan to a simulation file."""

import sys
from typing import Any

from nested_resetting.orchestration.tasks import Task, arguments_of, function_of
from nested_resetting.storage.records import save


def run(task: Task, inputs: Any, outputs: list[str]) -> None:
    # Numba looks for a BLAS in SciPy as it starts. The kernels have no use for one.
    sys.modules.setdefault("scipy", None)  # type: ignore[arg-type]
    save(outputs[0], function_of(task)(**arguments_of(task)))
