"""How a model's particles move between resets, when they reset, and where they land."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError
from nested_resetting.model.clocks import Clock
from nested_resetting.model.clocks.poisson import Poisson
from nested_resetting.model.described import from_description, not_a
from nested_resetting.model.jumps import Jump
from nested_resetting.model.jumps.partial import Partial
from nested_resetting.model.motions import LinearEquation, Motion
from nested_resetting.model.motions.brownian import Brownian
from nested_resetting.model.own_jump import OwnJump
from nested_resetting.model.own_motion import Own

FREE, POISSON, WHOLE_WAY = Brownian(), Poisson(), Partial(1.0)  # the paper's
_PAPERS = {"motion": FREE, "clock": POISSON, "jump": WHOLE_WAY}


@dataclass(frozen=True)
class Kinetics:
    """A motion, a clock and a jump. The user's own are wrapped, so that they answer as ours do."""

    motion: Motion
    clock: Clock
    jump: Jump
    has_several_sources: bool = False

    @staticmethod
    def of(motion: object, clock: object, jump: object, several: bool = False) -> "Kinetics":
        """Check the motion, the clock and the jump that the user gave, and combine them."""
        for name, value in zip(_PAPERS, (motion, clock, jump), strict=True):
            if isinstance(value, type):
                raise InputError(
                    f"{name} must be an object, such as {value.__name__}(...), and not its class"
                )
        if callable(getattr(motion, "step", None)):
            motion = Own(motion)
        if not isinstance(jump, Jump) and callable(getattr(jump, "land", None)):
            jump = OwnJump(jump)
        if not isinstance(motion, Motion):
            raise not_a("motion", motion, "an object with the method step(state, dt, rng)")
        if not isinstance(clock, Clock):
            raise not_a("clock", clock)
        if not isinstance(jump, Jump):
            raise not_a("jump", jump, "an object with the method land(own, other, rng)")
        return Kinetics(motion, clock, jump, several)

    @property
    def copies_whole(self) -> bool:
        """Whether a reset forgets the node's own state, so that lineages form a tree."""
        return self.jump.share_of_the_way == 1

    @property
    def is_free(self) -> bool:
        """Whether the particles diffuse freely between their resets."""
        return self.motion.equation == LinearEquation()

    @property
    def is_linear(self) -> bool:
        """Whether the motion states its equation and the jump its share of the way, as ours do."""
        return bool(self.motion.equation and self.jump.share_of_the_way)

    @property
    def is_papers(self) -> bool:
        """Whether the law is the paper's, as it is for `Stable(2)` and `Gamma(1)` too."""
        has_papers_reset = self.copies_whole and not self.has_several_sources
        return self.is_free and self.clock.is_poisson and has_papers_reset

    @property
    def moments_finite_below(self) -> float:
        """The order from which the moments of a position are infinite, or 0 if that is unknown.

        The age of a lineage has one moment fewer than the clock's intervals. The distance grows in
        proportion to that age with a drift, as its power 1 / alpha without one, and not at all in a
        trap. The jumps of a Lévy flight have moments only below the order alpha.
        """
        if not (equation := self.motion.equation) or not self.jump.share_of_the_way:
            return 0.0
        of_jumps = equation.alpha if equation.alpha < 2 else math.inf
        of_age = math.inf if equation.trap else self.clock.finite_below - 1
        return min(
            of_jumps, of_age * (min(1, equation.alpha) if equation.drift else equation.alpha)
        )

    @property
    def changes(self) -> dict[str, Motion | Clock | Jump]:
        """The motion, the clock and the jump by name, unless they are the defaults."""
        values = {name: getattr(self, name) for name in _PAPERS}
        return {name: value for name, value in values.items() if value != _PAPERS[name]}

    def __str__(self) -> str:
        parts = [f"the {name} {value!r}" for name, value in self.changes.items()]
        return " and ".join(parts + ["several sources"] * self.has_several_sources)

    def forgetting(self, what: str) -> float:
        """The share of its past that a node forgets at a reset. Other models refuse `what`.

        Noise that has the weight w in a position adds w^alpha to its scale to the power alpha. For
        alpha < 1, the mean of that is at most <w>^alpha, so a Lévy flight forgets its past alpha
        times as quickly as the mean weight falls.
        """
        if not self.clock.is_memoryless:
            raise InputError(f"{what} is known only for the Poisson clock, got {self.clock!r}")
        if not (share := self.jump.share_of_the_way):
            raise InputError(f"{what} is not known for the jump {self.jump!r}")
        equation = self.motion.equation
        return share * min(1, equation.alpha) if equation and share < 1 else share

    def check_diffusion(self, coefficients: ArrayLike) -> None:
        if isinstance(self.motion, Own) and np.any(np.not_equal(coefficients, 1)):
            raise InputError(
                f"`diffusion` would have no effect on {self.motion!r}. Leave it at 1, and give "
                "your motion a diffusion coefficient of its own"
            )

    def describe(self) -> dict[str, Any]:
        """These three as plain data. Stored files leave out the defaults, as here."""
        return {name: value.describe() for name, value in self.changes.items()}


def kinetics_from(description: dict[str, Any]) -> dict[str, Any]:
    """The motion, the clock and the jump that a description names, as arguments for that model."""
    return {
        name: from_description(name, description[name]) for name in _PAPERS if name in description
    }
