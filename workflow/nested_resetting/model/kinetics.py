"""How a model's particles move between resets, and when they reset."""

import math
from dataclasses import dataclass
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.model.clocks import Clock
from nested_resetting.model.clocks.poisson import Poisson
from nested_resetting.model.described import from_description, not_a
from nested_resetting.model.motions import LinearEquation, Motion
from nested_resetting.model.motions.brownian import Brownian
from nested_resetting.model.own_motion import Own

FREE, POISSON = Brownian(), Poisson()  # the paper's motion and clock
_PAPERS = {"motion": FREE, "clock": POISSON}


@dataclass(frozen=True)
class Kinetics:
    """A motion and a clock. The user's own motion is wrapped, so that it answers as ours do."""

    motion: Motion
    clock: Clock

    @staticmethod
    def of(motion: object, clock: object) -> "Kinetics":
        """Check the motion and the clock that the user gave, and combine them."""
        for name, value in (("motion", motion), ("clock", clock)):
            if isinstance(value, type):
                raise InputError(
                    f"{name} must be an object, such as {value.__name__}(...), and not its class"
                )
        if callable(getattr(motion, "step", None)):
            motion = Own(motion)
        if not isinstance(motion, Motion):
            raise not_a("motion", motion, "an object with the method step(state, dt, rng)")
        if not isinstance(clock, Clock):
            raise not_a("clock", clock)
        return Kinetics(motion, clock)

    @property
    def is_free(self) -> bool:
        """Whether the particles diffuse freely between their resets."""
        return self.motion.equation == LinearEquation()

    @property
    def is_papers(self) -> bool:
        """Whether the law is the paper's, as it is for `Stable(2)` and `Gamma(1)` too."""
        return self.is_free and self.clock.is_memoryless

    @property
    def moments_finite_below(self) -> float:
        """The order from which the moments of a position are infinite, or 0 if that is unknown.

        The age of a lineage has one moment fewer than the clock's intervals. The distance grows in
        proportion to that age with a drift, as its power 1 / alpha without one, and not at all in a
        trap. The jumps of a Lévy flight have moments only below the order alpha.
        """
        if not (equation := self.motion.equation):
            return 0.0
        of_jumps = equation.alpha if equation.alpha < 2 else math.inf
        of_age = math.inf if equation.trap else self.clock.finite_below - 1
        return min(
            of_jumps, of_age * (min(1, equation.alpha) if equation.drift else equation.alpha)
        )

    @property
    def changes(self) -> dict[str, Motion | Clock]:
        """The motion and the clock by name, unless they are the defaults."""
        return {name: value for name, value in vars(self).items() if value != _PAPERS[name]}

    def __str__(self) -> str:
        return " and ".join(f"the {name} {value!r}" for name, value in self.changes.items())

    def require_poisson_clock(self, what: str) -> None:
        if not self.clock.is_memoryless:
            raise InputError(f"{what} is known only for the Poisson clock, got {self.clock!r}")

    def describe(self) -> dict[str, Any]:
        """The motion and the clock as plain data. Stored files leave out the defaults, as here."""
        return {name: value.describe() for name, value in self.changes.items()}


def kinetics_from(description: dict[str, Any]) -> dict[str, Any]:
    """The motion and the clock that a model's description names, as arguments for that model."""
    return {
        name: from_description(name, description[name]) for name in _PAPERS if name in description
    }
