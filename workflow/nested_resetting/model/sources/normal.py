"""A Gaussian source."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from nested_resetting.model.sources import Draws, Form, Source
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Normal(Source):
    """A Gaussian source.

    Args:
        mean: The mean of the Gaussian.
        std: The standard deviation, which must be positive.

    >>> from nested_resetting import Chain, Normal, exact
    >>> print(exact.variance(Chain(2, source=Normal(mean=1, std=3)), [1, 2]))
    [11. 13.]
    """

    mean: float = field(metadata={"default": 0})
    std: float = field(metadata={"exclusiveMinimum": 0})

    @property
    def reach(self) -> float:
        return 5 * self.std

    @cached_property
    def form(self) -> Form:
        return Form.about(self.mean, std=self.std)

    def moments(self, highest: int) -> list[Fraction]:
        mean, variance = Fraction(self.mean), Fraction(self.std) ** 2
        raw = [Fraction(1), mean]
        for order in range(1, highest):
            raw.append(mean * raw[-1] + order * variance * raw[-2])
        return raw[: highest + 1]

    def draw(self, rng: Draws, size: int) -> Floats:
        return self.std * rng.standard_normal(size)
