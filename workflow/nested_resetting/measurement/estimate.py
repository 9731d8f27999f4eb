"""Values with error bars."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Estimate:
    """A measured value and its standard error."""

    value: float
    error: float

    def __str__(self) -> str:
        return f"{self.value:.6g} ± {self.error:.2g}"


@dataclass(frozen=True, eq=False)
class Estimates:
    """An array of measured values, with their standard errors."""

    value: Floats
    error: Floats

    def __getitem__(self, where: Any) -> "Estimates":
        return Estimates(self.value[where], self.error[where])

    def one(self, *index: int) -> Estimate:
        return Estimate(float(self.value[index]), float(self.error[index]))


def jackknife(statistic: Callable[..., Any], *means: Floats) -> Estimates:
    """Apply a statistic to the overall means; its error comes from leaving out each batch in turn.

    The first axis of each array counts batches, which must be equally long and independent.
    """
    batches = len(means[0])
    totals = [mean.sum(axis=0) for mean in means]
    partial = [
        statistic(
            *((total - mean[b]) / (batches - 1) for total, mean in zip(totals, means, strict=True))
        )
        for b in range(batches)
    ]
    return Estimates(
        value=np.asarray(statistic(*(total / batches for total in totals))),
        error=np.sqrt((batches - 1) * np.var(partial, axis=0)),
    )
