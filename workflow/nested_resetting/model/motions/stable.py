"""Lévy flights."""

from dataclasses import dataclass, field

import numpy as np

from nested_resetting.model.motions import LinearEquation, Motion
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Stable(Motion):
    """A symmetric Lévy flight.

    Its displacement in a time t has the characteristic function exp(-D t |q|^alpha), where D is the
    model's `diffusion`.

    Args:
        alpha: The index, above 0 and at most 2. The index 2 is diffusion, and any other gives an
            infinite variance.

    >>> from nested_resetting import Chain, Stable
    >>> Chain(2, motion=Stable(1.5)).moments_finite_below
    1.5
    """

    alpha: float = field(metadata={"exclusiveMinimum": 0, "maximum": 2})

    @property
    def equation(self) -> LinearEquation:
        return LinearEquation(alpha=self.alpha)

    def chance_to_pass(
        self, start: float, target: float, times: Floats, diffusion: float
    ) -> Floats:
        return np.minimum(diffusion * times / abs(target - start) ** self.alpha, 1)
