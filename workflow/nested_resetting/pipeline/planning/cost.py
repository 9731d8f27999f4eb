"""What a job asks of a scheduler. docs/performance.md has the measured speeds."""

import json
import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.sizes import PRODUCT, RESET, default_separation

# On a cluster a job and its Snakemake take about 520 MiB together, before any data.
BASE_MB = 1000
_SLOWEST_MACHINE = 4  # times slower
_SHORT = 20  # seconds
_MB_FOR_A_SUM = 256e-6  # a double in each of 32 batches


@dataclass(frozen=True)
class Cost:
    """The work of one seed: roughly its time on one core, and the size of its data."""

    seconds: float
    megabytes: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not (isinstance(value, Real) and float(value) >= 0):
                raise InputError(
                    f"the {name} of a Cost must be a number from 0, got {shown(value)}"
                )

    @classmethod
    def of_chain(cls, length: int, resets: float, separation: int | None, lags: int = 0) -> "Cost":
        """The cost of a chain's steady state, with this number of resets for each particle."""
        pairs = length * min(length, (separation or default_separation(length)) + 1)
        products = pairs + lags * length**2
        seconds = RESET * length * (resets + length) + PRODUCT * products * resets
        return cls(seconds, _MB_FOR_A_SUM * (products + 15 * length))

    @classmethod
    def stated_in(cls, path: str) -> "Cost":
        """Read the cost that an earlier job has worked out. Until then, a short job is assumed."""
        if not os.path.exists(path):
            return cls(_SHORT)
        with open(path, encoding="utf-8") as file:
            return cls(**json.load(file)["cost"])

    @property
    def is_short(self) -> bool:
        """Whether the job is too short to be worth a cluster job of its own."""
        return self.seconds < _SHORT

    def memory_mb(self, attempt: int) -> int:
        """The memory to ask for. It allows for copies of the data, and grows with each retry."""
        return attempt * math.ceil(BASE_MB + 3 * self.megabytes)

    def runtime_minutes(self, attempt: int) -> int:
        return attempt * math.ceil(3 + _SLOWEST_MACHINE * self.seconds / 60)


def memory_to_read(paths: Iterable[str], attempt: int) -> int:
    """The megabytes to ask for a job that reads its input files one at a time."""
    largest = max((os.path.getsize(path) for path in paths if os.path.exists(path)), default=0)
    return Cost(0, 2e-6 * largest).memory_mb(attempt)
