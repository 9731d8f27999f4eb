"""One job: its task, and the files that Snakemake has named for it."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.measurement.observations import StudyCall
from nested_resetting.planning.stamps import Stamps
from nested_resetting.planning.tasks import Task

Label = dict[str, Any]  # the parameters of some data, in the layout of the configuration

_GATHERED = {"chain_lengths", "seeds"}


@dataclass(frozen=True)
class Job:
    task: Task
    inputs: dict[str, Any]  # by name: a path, or a list of paths
    outputs: list[str]
    stamps: Stamps

    @property
    def call(self) -> StudyCall:
        return StudyCall(self.task.function, self.task.arguments)

    @property
    def outputs_by_suffix(self) -> dict[str, str]:
        return {Path(path).suffix[1:]: path for path in self.outputs}


def merged(labels: Iterable[Label]) -> Label:
    """The label of all these data together. Settings that contradict each other are refused."""
    total: Label = {}
    for key, value in (entry for label in labels for entry in label.items()):
        old: Any = total.setdefault(key, value)
        if key in _GATHERED:
            total[key] = sorted({*old, *value})
        elif isinstance(value, dict) and key != "source":
            total[key] = merged([old, value])
        elif old != value:
            raise InputError(
                f"the inputs were made with different settings: {key} is {old}, and {value}"
            )
    return total
