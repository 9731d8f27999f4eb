"""Time several functions in turn, so that a busy machine slows them all alike."""

import time
from collections.abc import Callable

import numpy as np

from nested_resetting.validation import Floats

Row = dict[str, str]


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    started = clock()
    work()
    return clock() - started


def in_turn(
    rounds: int, *works: Callable[[], object], clock: Callable[[], float] = time.perf_counter
) -> Floats:
    """The seconds that each function takes in each round, indexed as [function, round]."""
    return np.array([[seconds(work, clock) for work in works] for _ in range(rounds)]).T


def row(name: str, values: Floats | float, unit: str = "") -> Row:
    """One row of a table, with the median of the values over the rounds and their range."""
    low, median, high = np.percentile(values, [0, 50, 100])
    return {
        "Quantity": name,
        "Measured": f"{_rounded(median)} {unit}".strip(),
        "Range": f"{_rounded(low)} to {_rounded(high)}" if np.size(values) > 1 else "",
    }


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"
