"""The queue of both kernels of this engine, which tells whose event comes next.

Each participant, a node or a lineage, has a slot with the time of its next event. The slots are the
leaves of a binary tree, which fill the second half of the array `due`. Every other place of the
tree holds the earlier time of its two children, and `soonest` holds the slot of that time. So the
next event is at `due[1]`, and belongs to the slot `soonest[1]`.
"""

import math

import numpy as np

from nested_resetting.simulation.shared.compiling import compiled_strictly, inlined
from nested_resetting.validation import Floats, Integers


@compiled_strictly
def empty_queue(slots: int) -> tuple[Floats, Integers]:
    """Make the arrays `due` and `soonest` for so many slots, with no event in them."""
    leaves = 1
    while leaves < slots:
        leaves *= 2
    return np.full(2 * leaves, math.inf), np.arange(-leaves, leaves)


@inlined
def schedule_all(due: Floats, soonest: Integers) -> None:
    """Fill in the tree, after the times of all slots have been written to its leaves."""
    for place in range(len(due) // 2 - 1, 0, -1):
        sooner = 2 * place + (due[2 * place + 1] < due[2 * place])
        due[place], soonest[place] = due[sooner], soonest[sooner]


@inlined
def reschedule(due: Floats, soonest: Integers, slot: int, time: float) -> None:
    """Set the time of one slot's next event, and update the tree above that slot."""
    place, one = np.uint64(len(due) // 2 + slot), np.uint64(1)
    due[place] = time
    while place > one:
        rival = due[place ^ one]
        slot += (soonest[place ^ one] - slot) * (rival < time)  # a branch could not be predicted
        time = min(time, rival)
        place >>= one
        due[place], soonest[place] = time, slot
