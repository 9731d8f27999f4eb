"""How a model's particles move between resets, and when they reset."""

from dataclasses import dataclass
from typing import Any

from nested_resetting.errors import InputError, shown
from nested_resetting.model.clocks import CLOCKS
from nested_resetting.model.clocks.clock import Clock
from nested_resetting.model.clocks.poisson import Poisson
from nested_resetting.model.described import from_description
from nested_resetting.model.motions import MOTIONS
from nested_resetting.model.motions.brownian import Brownian
from nested_resetting.model.motions.motion import LinearEquation, Motion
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
        """Check what the user gave."""
        for name, value in (("motion", motion), ("clock", clock)):
            if isinstance(value, type):
                raise InputError(
                    f"{name} must be an object, such as {value.__name__}(...), and not its class"
                )
        if callable(getattr(motion, "step", None)):
            motion = Own(motion)
        if not isinstance(motion, Motion):
            raise InputError(
                "motion must be a Brownian, a Stable, or an object with the method "
                f"step(state, dt, rng), got {shown(motion)}"
            )
        if not isinstance(clock, Clock):
            raise InputError(
                "clock must be a Gamma, a Periodic or a Pareto, or be left out for the Poisson "
                f"clock, got {shown(clock)}"
            )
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
    def changes(self) -> dict[str, Motion | Clock]:
        """The motion and the clock by name, unless they are the defaults."""
        return {name: value for name, value in vars(self).items() if value != _PAPERS[name]}

    def __str__(self) -> str:
        return " and ".join(f"the {name} {value!r}" for name, value in self.changes.items())

    def require_poisson_clock(self, what: str) -> None:
        if not self.clock.is_memoryless:
            raise InputError(f"{what} is known only for the Poisson clock, got {self.clock!r}")

    def describe(self) -> dict[str, Any]:
        """The defaults are left out, so that the paper's model is described as it always was."""
        return {name: value.describe() for name, value in self.changes.items()}


def kinetics_from(description: dict[str, Any]) -> dict[str, Any]:
    """The motion and the clock that a model's description names, as arguments for that model."""
    kinds: dict[str, Any] = {"motion": MOTIONS, "clock": CLOCKS}
    return {
        name: from_description(name, description[name], kinds[name])
        for name in kinds
        if name in description
    }
