"""The paper's source, which is a single position."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from nested_resetting.model.sources import Draws, Form, Source
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Point(Source):
    """A source that always gives the same position, as in the paper's figures.

    Args:
        position: The position to which a copy of the source jumps.

    >>> from nested_resetting import Chain, Point, exact
    >>> print(exact.moment(Chain(2, source=Point(5)), 2, order=1))
    5.0
    """

    position: float = field(default=0.0, metadata={"default": 0})

    @property
    def reach(self) -> float:
        return 0.0

    @cached_property
    def form(self) -> Form:
        return Form.about(self.position)

    def moments(self, highest: int) -> list[Fraction]:
        return [Fraction(self.position) ** order for order in range(highest + 1)]

    def draw(self, rng: Draws, size: int) -> Floats:
        return np.zeros(size)


ORIGIN = Point(0.0)
