"""The paper's clock."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from nested_resetting.model.clocks import Clock, Complexes
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Poisson(Clock):
    """Resets at a constant rate, so that both the intervals and the ages are exponential.

    >>> from nested_resetting import Chain, Poisson, exact
    >>> print(exact.variance(Chain(2, clock=Poisson()), [1, 2]).round(4))
    [2. 4.]
    """

    def intervals(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.standard_exponential(size)

    def ages(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.standard_exponential(size)

    def interval_moment(self, order: int) -> Fraction:
        return Fraction(math.factorial(order))

    def age_transform(self, s: Complexes) -> Complexes:
        return 1 / (1 + s)

    def age_survival(self, ages: Floats) -> Floats:
        return np.exp(-ages)

    @property
    def is_memoryless(self) -> bool:
        return True
