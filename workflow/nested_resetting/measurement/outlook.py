"""What is simulated for the paper's open questions. Here D = r = 1, which sets the units."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from nested_resetting.measurement.grid import BATCHES
from nested_resetting.measurement.plan import GENERATOR
from nested_resetting.model import Normal, Sites
from nested_resetting.validation import Floats, Integers

SWEPT_TARGET, SWEPT_LENGTH = 2.0, 4  # of the scan over reset rates, and of the tails
SWEPT_RATES = 2 ** np.linspace(-2.5, 3, 12)
TAIL_TIMES = np.linspace(0, 40, 21)
EXTREME_LENGTHS, BINNED_LENGTHS = 2 ** np.arange(9), np.array([2, 8, 32])
MAXIMUM_EDGES = np.linspace(-24, 48, 73)
ENTROPY_LENGTH, NOISE_LENGTH = 32, 8
NOISES = 2.0 ** np.arange(-4, 3)
INFORMED = np.array([1, 2, 3, 4, 6, 8, 12, 16])
MESSAGES = {"normal": Normal(0, 1), "bit": Sites([-1, 1], [1, 1])}
INFORMATION_BINS, INFORMATION_RANGE = 400, 10  # the range is in units of sqrt(2n + 1)


@dataclass(frozen=True)
class OutlookPlan:
    chain_length: int
    targets: Sequence[float]
    copy_noise: float
    trials: int
    generator: str = GENERATOR

    def __post_init__(self) -> None:
        object.__setattr__(self, "targets", tuple(self.targets))

    def per_batch(self, share: float = 1.0) -> int:
        return max(2, round(share * self.trials / BATCHES))

    def describe(self) -> dict[str, Any]:
        return asdict(self) | {"targets": list(self.targets)}


@dataclass(frozen=True, eq=False)
class OutlookSums:
    """The first axis counts batches. Means are those of one seed, and add up over seeds."""

    passage: Floats  # [b, target, n - 1]: the mean time, if jumps count
    touch: Floats  # [b, target, n - 1]: and if they do not, for two particles
    by_rate: Floats  # [b, rate, n - 1]
    waiting: Integers  # [b, n - 1, k]: first passages between tail times k and k + 1, or later
    maximum: Floats  # [b, length]: the mean of the largest position
    maxima: Integers  # [b, binned length, bin], with an overflow bin at each end
    holders: Integers  # [b, binned length, n - 1]: how often each particle was the largest
    entropy: Floats  # [b, n - 1]: the log-ratios of particle n's jumps, for each unit of time
    by_noise: Floats  # [b, noise]: those of a whole chain
    positions: Integers  # [b, message, particle, bin]
    displacements: Integers  # likewise, from the source draw that the lineage began with
    squares: Floats  # [b, message, particle]: the mean of x^2
    mistakes: Floats  # [b, particle]: how often x has the other sign than a one-bit draw


@dataclass(frozen=True, eq=False)
class Outlook:
    plan: OutlookPlan
    seeds: tuple[int, ...]
    sums: OutlookSums
    versions: dict[str, str]
