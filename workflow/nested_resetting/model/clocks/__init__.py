"""When a particle resets: what every clock must tell. Each other file here is one clock."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nested_resetting.model.described import Described
from nested_resetting.validation import Floats

Complexes = NDArray[np.complex128]


@dataclass(frozen=True)
class Clock(Described, ABC):
    """A renewal process: the intervals tau between a node's resets are independent.

    All times here are in units of the mean interval, which is one over the node's total rate. The
    age a is the time since the last reset in the steady state, and has the density P(tau > a).

    The simulator only draws intervals and ages. The exact results use only their laws, so each is
    an independent check of the other.
    """

    @abstractmethod
    def intervals(self, rng: np.random.Generator, size: int) -> Floats:
        """Independent draws of tau."""

    @abstractmethod
    def ages(self, rng: np.random.Generator, size: int) -> Floats:
        """Independent draws of the age: a uniform share of an interval that is biased by length."""

    @abstractmethod
    def interval_moment(self, order: int) -> Fraction:
        """The moment <tau^order> of the intervals, for an order below `finite_below`."""

    @abstractmethod
    def age_transform(self, s: Complexes) -> Complexes:
        """The Laplace transform <exp(-s a)> of the age, which equals (1 - <exp(-s tau)>) / s.

        `s` is a flat array, with |arg s| <= pi / 4.
        """

    @abstractmethod
    def age_survival(self, ages: Floats) -> Floats:
        """The chance that the age exceeds each value. It serves to estimate a simulation's work."""

    @property
    def finite_below(self) -> float:
        """The order from which the moments of tau are infinite. A heavy tail must state it."""
        return math.inf

    @property
    def is_memoryless(self) -> bool:
        """Whether the intervals are exponential, as they are in the paper."""
        return False

    @property
    def is_shared(self) -> bool:
        """Whether all nodes reset at the ticks of one clock, instead of each having its own."""
        return False

    @property
    def is_poisson(self) -> bool:
        """Whether each node has a Poisson process of its own, as in the paper."""
        return self.is_memoryless and not self.is_shared

    @cached_property
    def has_equal_intervals(self) -> bool:
        return self.finite_below > 2 and self.interval_moment(2) == 1
