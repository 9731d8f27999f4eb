"""Resets that go only part of the way."""

from dataclasses import dataclass, field

import numpy as np

from nested_resetting.model.jumps import Jump
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Partial(Jump):
    """A reset from x to x + fraction (y - x), where y is the copied state.

    If a state has several components, each of them covers that fraction of its way.

    Args:
        fraction: Above 0 and at most 1. The fraction 1 is the paper's reset.

    >>> from nested_resetting import Chain, Partial, exact
    >>> print(f"{exact.variance(Chain(1, jump=Partial(0.5)), 1):.4f}")
    2.6667
    """

    fraction: float = field(metadata={"exclusiveMinimum": 0, "maximum": 1})

    def land(self, own: Floats, other: Floats, rng: np.random.Generator) -> Floats:
        return own + self.fraction * (other - own)

    @property
    def share_of_the_way(self) -> float:
        return self.fraction
