"""What a job asks of a scheduler."""

import math
from dataclasses import astuple, dataclass

from nested_resetting.measurement import work
from nested_resetting.measurement.outlook import OutlookPlan
from nested_resetting.measurement.plan import Plan

# On a cluster a job and its Snakemake take about 520 MiB together, before any data.
BASE_MB = 1000
_SLOWEST_MACHINE = 4  # times slower
_SHORT = 20  # seconds


@dataclass(frozen=True)
class Cost:
    seconds: float
    data_mb: float  # of one copy of the results
    buffers_mb: float = 0.0

    @classmethod
    def of(cls, plan: Plan | OutlookPlan) -> "Cost":
        if isinstance(plan, OutlookPlan):
            farthest = sum(
                math.exp(target) + plan.chain_length * target**2 for target in plan.targets
            )
            return cls(plan.trials * (8e-5 + 6e-8 * farthest), 10, plan.trials / 5000)
        size = len(plan.model.nodes)
        matrices = 50e-6 * size**2 * hasattr(plan.model, "edges")
        return cls(work.of_plan(plan), work.bytes_of(plan) / 1e6, size / 500 + matrices)

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            *(ours + theirs for ours, theirs in zip(astuple(self), astuple(other), strict=True))
        )

    @property
    def is_short(self) -> bool:
        """Too short to be worth a cluster job of its own."""
        return self.seconds < _SHORT

    def memory_mb(self, attempt: int, copies: int) -> int:
        """For a job that holds so many copies of the results. Each retry asks for as much again."""
        return attempt * math.ceil(BASE_MB + self.buffers_mb + 1.5 * copies * self.data_mb)

    def runtime_minutes(self, attempt: int) -> int:
        return attempt * math.ceil(3 + _SLOWEST_MACHINE * self.seconds / 60)
