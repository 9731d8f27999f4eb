"""Sharp restart."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from nested_resetting.model.clocks import Clock, Complexes
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Periodic(Clock):
    """Equal intervals between a node's resets, each of one over its total rate.

    In the steady state the nodes have independent phases. From a start, they are all in phase.

    >>> from nested_resetting import Chain, Periodic, exact
    >>> print(exact.variance(Chain(2, clock=Periodic()), [1, 2]).round(4))
    [1. 2.]
    """

    def intervals(self, rng: np.random.Generator, size: int) -> Floats:
        return np.ones(size)

    def ages(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.random(size)

    def interval_moment(self, order: int) -> Fraction:
        return Fraction(1)

    def age_transform(self, s: Complexes) -> Complexes:
        from scipy.special import expm1  # figures do without SciPy

        return -expm1(-s) / s

    def age_survival(self, ages: Floats) -> Floats:
        return np.maximum(1 - ages, 0)
