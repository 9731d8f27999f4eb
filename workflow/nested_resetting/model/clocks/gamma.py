"""Clocks that are more regular than the paper's, or more bursty."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from nested_resetting.model.clocks import Clock, Complexes
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Gamma(Clock):
    """Gamma-distributed intervals between a node's resets. Their mean is one over its total rate.

    Args:
        shape: From 0.01 to 1e6. The shape 1 gives the law of the Poisson clock. A larger shape
            gives more regular resets, and a smaller one gives bursts.

    >>> from nested_resetting import Chain, Gamma, exact
    >>> print(exact.variance(Chain(2, clock=Gamma(3)), [1, 2]).round(4))
    [1.3333 2.6667]
    """

    shape: float = field(metadata={"minimum": 0.01, "maximum": 1e6})  # a smaller one underflows

    def intervals(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.standard_gamma(self.shape, size) / self.shape

    def ages(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.random(size) * rng.standard_gamma(self.shape + 1, size) / self.shape

    def interval_moment(self, order: int) -> Fraction:
        return Fraction(math.prod(1 + k / Fraction(self.shape) for k in range(order)))

    def age_transform(self, s: Complexes) -> Complexes:
        from scipy.special import expm1, log1p  # NumPy's own lose digits for complex numbers

        return -expm1(-self.shape * log1p(s / self.shape)) / s

    def age_survival(self, ages: Floats) -> Floats:
        from scipy.special import gammaincc  # figures do without SciPy

        scaled = self.shape * ages
        return gammaincc(self.shape + 1, scaled) - ages * gammaincc(self.shape, scaled)

    @property
    def is_memoryless(self) -> bool:
        return self.shape == 1
