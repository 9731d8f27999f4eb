"""Random numbers for a kernel, which are drawn many at once and then taken one by one."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.simulation.shared.compiling import inlined
from nested_resetting.validation import Floats

# The kinds of number. INTERVAL is a clock's, CHOICE is the uniform number that picks an edge, and
# KICK is a motion's. DRAW has no numbers here; it only tells when a source's draws have run out.
EXPONENTIAL, UNIFORM, NORMAL, INTERVAL, CHOICE, KICK, DRAW = range(7)
Laws = dict[int, Callable[[Floats], object]]  # for each kind, a function that fills an array


class Numbers(NamedTuple):
    """A stock of random numbers. A kernel returns for more once it has used `room` of one kind."""

    values: Floats  # [kind, number]
    used: NDArray[np.uint64]  # [kind]
    room: np.uint64


class Supply:
    """Keeps `length` numbers of each kind that has a law, and replaces those that were used.

    `spare` is the most numbers of one kind that the kernel takes between two looks at its stock.
    """

    def __init__(self, laws: Laws, length: int, spare: int) -> None:
        used = np.array([length * (kind in laws) for kind in range(DRAW + 1)], np.uint64)
        self._laws = laws
        self.numbers = Numbers(np.empty((DRAW, length)), used, np.uint64(length - spare))

    def refill(self) -> None:
        values, used, _ = self.numbers
        for kind, count in enumerate(used[:DRAW].tolist()):
            if count:
                self._laws[kind](values[kind, :count])
        used.fill(0)


@inlined
def has_enough(numbers: Numbers) -> bool:
    used = numbers.used
    return max(used[0], used[1], used[2], used[3], used[4], used[5], used[6]) < numbers.room


@inlined
def take(numbers: Numbers, kind: int, count: int) -> np.uint64:
    """Reserve so many numbers of this kind, and return the index of the first."""
    first = numbers.used[kind]
    numbers.used[kind] = first + np.uint64(count)
    return first
