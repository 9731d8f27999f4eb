"""A source that is uniform on an interval."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from nested_resetting.errors import InputError
from nested_resetting.model.sources import Draws, Form, Source
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Uniform(Source):
    """A source with a uniform distribution on an interval.

    Args:
        low: The lower end of the interval.
        high: The upper end of the interval.

    >>> from nested_resetting import Chain, Uniform, exact
    >>> print(exact.variance(Chain(2, source=Uniform(-3, 3)), [1, 2]))
    [5. 7.]
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.low >= self.high:
            raise InputError(f"low must be below high, got low = {self.low}, high = {self.high}")

    @property
    def reach(self) -> float:
        return (self.high - self.low) / 2

    @cached_property
    def form(self) -> Form:
        return Form.about(self.centre, box=(self.low, self.high))

    def moments(self, highest: int) -> list[Fraction]:
        low, high = Fraction(self.low), Fraction(self.high)
        return [(high**k - low**k) / (k * (high - low)) for k in range(1, highest + 2)]

    def draw(self, rng: Draws, size: int) -> Floats:
        return self.reach * (2 * rng.random(size) - 1)
