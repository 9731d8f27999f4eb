"""How a particle moves: what every motion must tell. Each other file here is one motion."""

import math
from dataclasses import dataclass

import numpy as np

from nested_resetting.model.described import Described
from nested_resetting.validation import Floats


@dataclass(frozen=True)
class LinearEquation:
    """The equation dx = (drift - trap x) dt + dL.

    The noise L has the characteristic function exp(-D t |q|^alpha), so alpha = 2 is diffusion.
    """

    drift: float = 0.0
    trap: float = 0.0
    alpha: float = 2.0


@dataclass(frozen=True)
class Motion(Described):
    """A Markov process that can be advanced exactly by any time."""

    def move(
        self, states: Floats, times: Floats, diffusion: Floats | float, rng: np.random.Generator
    ) -> Floats:
        """The states after these times. The first axis of each array counts the particles.

        A motion that states its `equation` needs no such method, since the simulator solves that.
        """
        raise NotImplementedError(f"{type(self).__name__} needs either `equation` or `move`")

    def states_at(self, positions: Floats, rng: np.random.Generator) -> Floats:
        """The states of particles that begin at these positions."""
        return positions

    def check(self, positions: Floats, times: Floats) -> None:
        """Refuse a motion that misuses its rows or its random numbers, in a trial of these."""
        return

    def check_steps(self, states: Floats, durations: Floats, tried: float) -> float:
        """Refuse a motion that is not exact over these durations, in a trial from these states.

        It has passed for durations of the size `tried`. The result is the new such size.
        """
        return math.inf

    @property
    def equation(self) -> LinearEquation | None:
        """The equation of the motion, if it has that form. Exact results are found from it."""
        return None

    def chance_to_pass(
        self, start: float, target: float, times: Floats, diffusion: float
    ) -> Floats:
        """Roughly the chance to be past the target after each time, or else a larger number.

        It serves only to refuse first passages that would never end.
        """
        return np.sign(times)
