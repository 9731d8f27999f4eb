"""Who copies whom, as arrays: the form in which chains and networks look alike."""

from dataclasses import dataclass

import numpy as np

from nested_resetting.validation import Floats, Integers

# After a model's `memory_time`, the chance that a particle still depends on the start is less.
FORGOTTEN = 1e-9


@dataclass(frozen=True, eq=False)
class Wiring:
    """Node `copier[e]` copies `copied[e]` at `rate[e]`. They count from 0; the source is `size`."""

    copier: Integers
    copied: Integers
    rate: Floats
    diffusion: Floats

    @property
    def size(self) -> int:
        return len(self.diffusion)

    @property
    def total_rates(self) -> Floats:
        """The rate R_i at which each node resets."""
        return np.bincount(self.copier, self.rate, self.size).astype(np.float64)

    def dense(self) -> tuple[Floats, Floats]:
        """The matrix W of rates between nodes, and the vector w_0 of rates to the source."""
        rates = np.zeros((self.size, self.size + 1))
        rates[self.copier, self.copied] = self.rate
        return rates[:, :-1], rates[:, -1]
