"""Where a reset takes a particle: what every jump must tell. Each other file here is one jump."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nested_resetting.model.described import Described
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class Jump(Described, ABC):
    """The rule that gives a node's state after a reset, from its own and the copied state."""

    @abstractmethod
    def land(self, own: Floats, other: Floats, rng: np.random.Generator) -> Floats:
        """The states after the resets. The first axis of each array counts the resets."""

    def attempt(
        self, own: Floats, other: Floats, noise: float, rng: np.random.Generator
    ) -> tuple[Floats, NDArray[np.bool_] | bool]:
        """The states after resets that will get this `copy_noise`, and which of them took place."""
        return self.land(own, other, rng), True

    def check(self, states: Floats) -> None:
        """Refuse a jump that misuses its rows or its random numbers, in a trial on these states."""
        return

    @property
    def share_of_the_way(self) -> float | None:
        """The f of the landing own + f (other - own), if the jump has that form.

        Exact results and the steady state are found from it.
        """
        return None
