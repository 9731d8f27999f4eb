"""How much time and memory a simulation needs, roughly."""

import math
from dataclasses import dataclass

from nested_resetting.measurement.plan import BATCHES, HIGHEST_ORDER, Plan

SECONDS_PER_RESET = 3e-8  # with its share of the sampling; see docs/performance.md
_SECONDS_PER_PRODUCT = 2e-10
_SLOWEST_MACHINE = 4  # times slower
_SHORT = 20  # seconds


@dataclass(frozen=True)
class Cost:
    resets: float
    seconds: float
    sums_mb: float
    buffers_mb: float

    @classmethod
    def of(cls, plan: Plan) -> "Cost":
        size, width, resets = len(plan.model.nodes), (plan.max_separation or 0) + 1, plan.resets
        products = width + len(plan.lags) * min(size, 32)
        seconds = resets * (SECONDS_PER_RESET + _SECONDS_PER_PRODUCT * products)
        return cls(resets, seconds, 8e-6 * BATCHES * size * (width + HIGHEST_ORDER), size / 500)

    @property
    def is_short(self) -> bool:
        """Too short to be worth a cluster job of its own."""
        return self.seconds < _SHORT

    def memory_mb(self, attempt: int, copies: int) -> int:
        """For a job that holds so many copies of the sums. Each retry asks for as much again."""
        return attempt * math.ceil(500 + self.buffers_mb + 1.5 * copies * self.sums_mb)

    def runtime_minutes(self, attempt: int) -> int:
        return attempt * math.ceil(3 + _SLOWEST_MACHINE * self.seconds / 60)
