"""The user's own jump, which is any object with a method `land`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.errors import InputError
from nested_resetting.model.jumps import Jump
from nested_resetting.model.own_motion import cannot_be_stored
from nested_resetting.model.probing import numbers_from, probe
from nested_resetting.validation import Floats


@dataclass(frozen=True, repr=False)
class OwnJump(Jump):
    """A user's jump. This class calls the user's method, and checks what it returns."""

    given: Any

    def __repr__(self) -> str:
        return f"{type(self.given).__name__} (a jump of your own)"

    def land(self, own: Floats, other: Floats, rng: np.random.Generator) -> Floats:
        landed = numbers_from(self._name, self.given.land(own, other, rng))
        if landed.shape != own.shape:
            raise InputError(
                f"{self._name} must return an array of the shape of `own`, which is {own.shape}, "
                f"but it returned the shape {landed.shape}"
            )
        return landed

    def attempt(
        self, own: Floats, other: Floats, noise: float, rng: np.random.Generator
    ) -> tuple[Floats, NDArray[np.bool_] | bool]:
        """A reset is declined if the node stays exactly where it was.

        If both states are equal, that would tell nothing. The copied one is then moved by far less
        than the noise.
        """
        if not noise:
            return self.land(own, other, rng), True
        other = np.where(other == own, other + 1e-9 * noise + 1e-12 * np.abs(other), other)
        landed = self.land(own.copy(), other, rng)
        return landed, (landed != own).ravel()

    def check(self, states: Floats) -> None:
        probe(self._name, self.land, {"own": states, "other": np.roll(states, 7, axis=0)})

    def describe(self) -> dict[str, Any]:
        raise cannot_be_stored(self)

    @cached_property
    def _name(self) -> str:
        return f"{type(self.given).__name__}.land"
