"""The definition of a first passage, which both engines receive."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PassageRule:
    """The target, and the rules by which a particle counts as having passed it."""

    target: float
    jumps_count: bool
    spacing: float  # the time between two looks at the target, or 0 if it is watched all the time
    longest: float  # the time at which a trial is cut off
