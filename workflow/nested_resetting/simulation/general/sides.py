"""Passages by motion alone, for a target that is looked for at intervals.

A node passes at a look if it is on the other side of the target than at the look before, and if its
motion has taken it across in between. The motion is judged from each look or landing to the node's
own next reset or look. So it does not matter when other nodes copy this one, and no passage comes
earlier than it would if jumps counted.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.simulation.general.forward_kernel import Log
from nested_resetting.simulation.shared.compiling import compiled_strictly
from nested_resetting.validation import Integers

Flags = NDArray[np.bool_]


class Sides(NamedTuple):
    """What is known of each node, as [realisation, node]. True means at or beyond the target."""

    seen: Flags  # at the last look
    latest: Flags  # at the last look or landing
    has_crossed: Flags  # by its motion, since the last look

    @staticmethod
    def at_the_start(shape: tuple[int, int]) -> "Sides":
        return Sides._make(np.zeros((3, *shape), bool))


@compiled_strictly
def moved_across(
    sides: Sides, log: Log, running: Integers, watched: Integers, beyond: Flags
) -> Flags:
    """Follow a round's resets and looks, and return the passages as [look, watched node]."""
    passed, reset = np.empty((len(log.looks), len(watched)), np.bool_), 0
    for look in range(len(log.looks) + 1):
        while reset < (log.looks[look, 3] if look < len(log.looks) else len(log.resets)):
            row, node = running[log.resets[reset, 0]], log.resets[reset, 1]
            sides.has_crossed[row, node] |= beyond[log.resets[reset, 4]] != sides.latest[row, node]
            sides.latest[row, node], reset = beyond[log.resets[reset, 3]], reset + 1
        for column in range(len(watched) if look < len(log.looks) else 0):
            row, node = running[log.looks[look, 0]], watched[column]
            side = beyond[log.looks[look, 2] + column]
            has_crossed = sides.has_crossed[row, node] or side != sides.latest[row, node]
            passed[look, column] = has_crossed and side != sides.seen[row, node]
            sides.seen[row, node] = sides.latest[row, node] = side
            sides.has_crossed[row, node] = False
    return passed
