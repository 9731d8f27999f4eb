"""One clock for all nodes."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.model.clocks import Clock, Complexes
from nested_resetting.model.clocks.poisson import Poisson
from nested_resetting.model.described import not_a
from nested_resetting.validation import Floats

_POISSON = Poisson()


@dataclass(frozen=True)
class Shared(Clock):
    """All nodes reset together, at the ticks of one clock. Their total rates must be equal.

    At a tick, each node picks one of its own edges, and takes the state from just before the tick.

    Args:
        clock: The clock that they share, such as a `Gamma`. By default it is a Poisson process.

    >>> from nested_resetting import Chain, Gamma, Shared
    >>> Chain(8, clock=Shared(Gamma(3))).clock
    Shared(clock=Gamma(shape=3.0))
    """

    clock: Clock = _POISSON

    def __post_init__(self) -> None:
        if not isinstance(self.clock, Clock):
            raise not_a("clock", self.clock)
        if self.clock.is_shared:
            raise InputError("the clock within a shared clock cannot be a shared one too")

    def intervals(self, rng: np.random.Generator, size: int) -> Floats:
        return self.clock.intervals(rng, size)

    def ages(self, rng: np.random.Generator, size: int) -> Floats:
        return self.clock.ages(rng, size)

    def interval_moment(self, order: int) -> Fraction:
        return self.clock.interval_moment(order)

    def age_transform(self, s: Complexes) -> Complexes:
        return self.clock.age_transform(s)

    def age_survival(self, ages: Floats) -> Floats:
        return self.clock.age_survival(ages)

    @property
    def finite_below(self) -> float:
        return self.clock.finite_below

    @property
    def is_memoryless(self) -> bool:
        return self.clock.is_memoryless

    @property
    def is_shared(self) -> bool:
        return True
