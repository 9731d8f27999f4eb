"""Clocks with heavy-tailed intervals."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from nested_resetting.model.clocks import Clock, Complexes
from nested_resetting.validation import Floats

_STEP = 0.125  # of the trapezoid rule in ln x, whose error is then about exp(-39)


@dataclass(frozen=True)
class Pareto(Clock):
    """Intervals between a node's resets that exceed a time t > t0 with the chance (t0 / t)^tail.

    The shortest interval t0 is such that the mean is one over the node's total rate.

    Args:
        tail: The exponent, at most 1e6. It must be above 1, so that the mean interval is finite.
            With free diffusion, the variance of a position is infinite for tail <= 2.

    >>> from nested_resetting import Chain, Pareto, exact
    >>> print(exact.variance(Chain(2, clock=Pareto(3)), [1, 2]).round(4))
    [1.3333 2.6667]
    """

    tail: float = field(metadata={"exclusiveMinimum": 1, "maximum": 1e6})

    @property
    def _shortest(self) -> float:
        return (self.tail - 1) / self.tail

    def intervals(self, rng: np.random.Generator, size: int) -> Floats:
        return self._shortest * np.exp(rng.standard_exponential(size) / self.tail)

    @np.errstate(over="ignore")  # the simulator refuses an age that is too large for a double
    def ages(self, rng: np.random.Generator, size: int) -> Floats:
        biased = self._shortest * np.exp(rng.standard_exponential(size) / (self.tail - 1))
        return rng.random(size) * biased

    def interval_moment(self, order: int) -> Fraction:
        tail = Fraction(self.tail)
        return (1 - 1 / tail) ** order * tail / (tail - order)

    def age_transform(self, s: Complexes) -> Complexes:
        """The Laplace transform of the age.

        The ages below t0 give a closed form. The others, a = t0 (1 + x), are summed in ln x.
        """
        from scipy.special import expm1  # figures do without SciPy

        z, beyond = s * self._shortest, np.zeros(s.shape, complex)
        felt = z.real < 50
        last = min(np.log(50 / z.real.min()), 5 + 45 / (self.tail - 1))
        x = np.exp(_STEP * np.arange(-55 // _STEP, last / _STEP))
        weights = _STEP * x * np.exp(-self.tail * np.log1p(x))
        beyond[felt] = np.exp(-np.outer(z[felt], 1 + x)) @ weights
        return self._shortest * (beyond - expm1(-z) / z)

    def age_survival(self, ages: Floats) -> Floats:
        beyond = (self._shortest / np.maximum(ages, self._shortest)) ** (self.tail - 1) / self.tail
        return beyond + np.maximum(self._shortest - ages, 0)

    @property
    def finite_below(self) -> float:
        return self.tail
