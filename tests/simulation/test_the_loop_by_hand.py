"""The benchmarks' plain loop does the same task as the call that is timed beside it."""

import numpy as np
import pytest

from benchmarks.against_the_loop import KINDS, Task, calls_for
from benchmarks.event_loop import EXACT_PASSAGE, PASSAGE_AT_LOOKS, SAMPLE
from motions import sigmas_apart


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "task"),
    [
        ("Lévy flight", Task(SAMPLE, 4, True, 0.7, 2)),
        ("Gamma", Task(SAMPLE, 5, False, 2.0)),
        ("Partial", Task(EXACT_PASSAGE, 4, True, 0.0, target=2)),
        ("Periodic", Task(EXACT_PASSAGE, 4, True, 0.0, target=2)),
        ("Trap", Task(PASSAGE_AT_LOOKS, 4, True, 0.27, target=2)),
    ],
)
def test_the_loop_gives_the_same_law(kind, task):
    ours, plain = calls_for(task, *KINDS[kind])
    found, expected = (np.reshape(x, (50_000, -1)) for x in (ours(50_000), plain(50_000)[0]))
    assert sigmas_apart(found, expected) < 4.5
