"""Values with error bars."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.validation import Floats, Values, float_if_scalar, real_array


@dataclass(frozen=True, eq=False)
class Estimate:
    """A measured value and its standard error, or an array of each.

    Where a number or an array is wanted, it stands for its value, as in comparisons. Arithmetic
    with plain numbers carries the error along, to first order.

    Args:
        value: The measured number, or an array of them.
        error: One standard error of each.

    >>> f"{Estimate(2.66916, 0.012):.3f}", float(2 * Estimate(2.5, 0.1))
    ('2.669 ± 0.012', 5.0)
    """

    value: Values
    error: Values

    __array_priority__ = 1  # an array leaves arithmetic to this class

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", float_if_scalar(self.value))
        object.__setattr__(self, "error", float_if_scalar(self.error))

    def __float__(self) -> float:
        return float(self.value)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.value, dtype)

    def __getitem__(self, where: Any) -> "Estimate":
        return Estimate(self.value[where], self.error[where])

    def __iter__(self) -> Iterator["Estimate"]:
        return map(Estimate, self.value, self.error)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Estimate) and all(
            np.array_equal(getattr(self, part), getattr(other, part)) for part in ("value", "error")
        )

    def __hash__(self) -> int:
        return hash((self.value, self.error))

    def __format__(self, spec: str) -> str:
        if np.ndim(self.value):
            cells = np.vectorize(lambda *pair: format(Estimate(*pair), spec), otypes=[object])
            text = cells(self.value, self.error)
            return np.array2string(text, separator=", ", formatter={"all": str}, threshold=100)
        return f"{self.value:{spec or '.6g'}} ± {self.error:{spec.replace('+', '') or '.2g'}}"

    def __str__(self) -> str:
        return format(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def __add__(self, number: ArrayLike) -> "Estimate":
        value = self.value + _constant(number)
        return Estimate(value, self.error + np.zeros_like(value))

    def __mul__(self, number: ArrayLike) -> "Estimate":
        return Estimate(self.value * _constant(number), self.error * np.abs(_constant(number)))

    def __sub__(self, number: ArrayLike) -> "Estimate":
        return self + -_constant(number)

    def __rsub__(self, number: ArrayLike) -> "Estimate":
        return -self + number

    def __truediv__(self, number: ArrayLike) -> "Estimate":
        return self * (1 / _constant(number))

    def __rtruediv__(self, number: ArrayLike) -> "Estimate":
        return self**-1 * number

    def __pow__(self, number: ArrayLike) -> "Estimate":
        power = _constant(number)
        value = np.power(self.value, power)
        slope = power * np.power(self.value, np.where(power == 0, 0, power - 1))
        return Estimate(value, self.error * np.abs(slope))

    def __rpow__(self, number: ArrayLike) -> "Estimate":
        value = np.power(base := _constant(number), self.value)
        return Estimate(value, self.error * np.abs(value * np.log(base)))

    def __neg__(self) -> "Estimate":
        return self * -1

    def __pos__(self) -> "Estimate":
        return self

    def __abs__(self) -> "Estimate":
        return Estimate(np.abs(self.value), self.error)

    def __round__(self, digits: int | None = None) -> Any:
        return round(float(self), digits)

    def __lt__(self, other: Any) -> Any:
        return self.value < float_if_scalar(other)

    def __le__(self, other: Any) -> Any:
        return self.value <= float_if_scalar(other)

    def __gt__(self, other: Any) -> Any:
        return self.value > float_if_scalar(other)

    def __ge__(self, other: Any) -> Any:
        return self.value >= float_if_scalar(other)

    __radd__, __rmul__ = __add__, __mul__


@dataclass(frozen=True, eq=False, repr=False)
class Density(Estimate):
    """Averages of a density over bins, which the last axis counts."""

    edges: Floats

    def __repr__(self) -> str:
        bins = " by ".join(map(str, self.value.shape))
        return (
            f"<Density in {bins} bins from {self.edges.min():.3g} to {self.edges.max():.3g}, at "
            f"most {self.value.max():.3g}; see .x, .value, .error and .edges>"
        )

    @property
    def x(self) -> Floats:
        """The middles of the bins."""
        return (self.edges[..., :-1] + self.edges[..., 1:]) / 2


def _has_estimates(numbers: Any) -> bool:
    if isinstance(numbers, list | tuple) or getattr(numbers, "dtype", None) == np.dtype(object):
        return any(map(_has_estimates, numbers))
    return isinstance(numbers, Estimate)


def _constant(number: ArrayLike) -> Floats:
    if _has_estimates(number):
        raise TypeError("two estimates may be correlated, so combine their .value and .error")
    return real_array("what is combined with an estimate", np.asarray(number, np.float64))


def jackknife(statistic: Callable[..., Any], *means: Floats) -> Estimate:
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
    return Estimate(
        value=statistic(*(total / batches for total in totals)),
        error=np.sqrt((batches - 1) * np.var(partial, axis=0)),
    )
