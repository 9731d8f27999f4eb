"""The definition of a first passage, which both engines receive."""

import math
from dataclasses import dataclass

from nested_resetting.model import Model


@dataclass(frozen=True)
class PassageRule:
    """The target, and the rules by which a particle counts as having passed it."""

    target: float
    jumps_count: bool = True
    spacing: float = 0.0  # the time between two looks at the target, or 0 if it is always watched
    longest: float = math.inf  # the time at which a trial is cut off
    first_only: bool = False  # whether a trial ends at its first arrival

    def is_released_for(self, model: Model) -> bool:
        """Whether these are the paper's exact passages, whose seeds must keep their numbers."""
        return model.kinetics.is_papers and not self.spacing and not self.first_only
