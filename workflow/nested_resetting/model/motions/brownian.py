"""Diffusion, with a constant drift and a harmonic trap."""

import math
from dataclasses import dataclass, field

import numpy as np

from nested_resetting.model.motions import LinearEquation, Motion
from nested_resetting.validation import Floats, positive


@dataclass(frozen=True)
class Brownian(Motion):
    """The motion dx = (drift - trap x) dt + sqrt(2 D) dW, where D is the model's `diffusion`.

    The paper's particles have neither a drift nor a trap.

    Args:
        drift: A constant velocity.
        trap: The stiffness of a harmonic trap at x = 0, as the rate at which it pulls a particle
            in. It must not be negative.

    >>> from nested_resetting import Brownian, Chain, exact
    >>> print(exact.variance(Chain(2, motion=Brownian(trap=0.5)), [1, 2]))
    [1.  1.5]
    """

    drift: float = 0.0
    trap: float = field(default=0.0, metadata={"minimum": 0})

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "drift", self.drift + 0.0)  # never -0.0
        object.__setattr__(self, "trap", positive("trap", self.trap) if self.trap else 0.0)

    @property
    def equation(self) -> LinearEquation:
        return LinearEquation(self.drift, self.trap)

    def chance_to_pass(
        self, start: float, target: float, times: Floats, diffusion: float
    ) -> Floats:
        means, variances = start + self.drift * times, 2 * diffusion * times
        if self.trap:
            pulled = -np.expm1(-self.trap * times)
            means = start * (1 - pulled) + self.drift / self.trap * pulled
            variances = diffusion / self.trap * pulled * (2 - pulled)
        short = np.maximum(math.copysign(1, target - start) * (target - means), 0)
        return np.exp(-(short**2) / (2 * variances))
