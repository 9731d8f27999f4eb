"""A queue that tells whose event comes next.

Each participant, a node or a lineage, has a slot with the time of its next event. The slots are the
leaves of a binary tree, which fill the second half of the array `due`. Every other place of the
tree holds the earlier time of its two children, and `soonest` holds the slot of that time. So the
next event is at `due[1]`, and belongs to the slot `soonest[1]`.
"""

import math

import numpy as np

from nested_resetting.simulation.shared.compiling import ONE, inlined
from nested_resetting.validation import Floats, Integers


def empty_queue(slots: int) -> tuple[Floats, Integers]:
    """Make the arrays `due` and `soonest` for so many slots, with no event in them."""
    leaves = 1 << (slots - 1).bit_length()
    return np.full(2 * leaves, math.inf), np.arange(-leaves, leaves)


@inlined
def schedule_all(due: Floats, soonest: Integers) -> None:
    """Fill in the tree, after the times of all slots have been written to its leaves."""
    for place in range(len(due) // 2 - 1, 0, -1):
        left = np.uint64(2 * place)
        sooner = left + np.uint64(due[left + ONE] < due[left])
        due[np.uint64(place)], soonest[np.uint64(place)] = due[sooner], soonest[sooner]


@inlined
def reschedule(
    due: Floats, soonest: Integers, slot: int | np.uint64, time: float
) -> tuple[float, np.uint64]:
    """Set the time of one slot's next event, and return the time and the slot of the soonest."""
    place, winner = np.uint64(len(due) // 2) + np.uint64(slot), np.int64(slot)
    due[place] = time
    while place > ONE:
        rival = due[place ^ ONE]
        # The comparison gives an index, since the processor could not predict a branch.
        winner = soonest[place ^ np.uint64(rival < time)]
        time = min(time, rival)
        place >>= ONE
        due[place], soonest[place] = time, winner
    return time, np.uint64(winner)
