"""Users' own motions and jumps, and small calls, beside our kinds and plain methods.

All of these run on one core, and are timed by the processor time that they take.
"""

import time
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.against_the_loop import Task, ratio
from benchmarks.event_loop import SAMPLE, TRAJECTORY, Kind
from benchmarks.timing import Row, in_turn, row
from nested_resetting import Chain, Gamma, Partial
from nested_resetting.simulation import first_passage, sample, trajectory
from nested_resetting.validation import Floats

_LENGTH, _ROWS, _STIFFNESS = 32, 50_000, 0.3
_SETTLED, _STEPS, _COPIES = 60, 100, 256  # particle 32 remembers the start with the chance 3e-5


class _Trap:
    """A harmonic trap, as a user would write it."""

    def step(self, state: Floats, dt: Floats, rng: np.random.Generator) -> Floats:
        left = np.exp(-_STIFFNESS * dt)
        return state * left + np.sqrt((1 - left**2) / _STIFFNESS) * rng.standard_normal(len(dt))


class _Confident:
    """A jump as a user would write it: a particle copies only a neighbour who is close."""

    def land(self, own: Floats, other: Floats, rng: np.random.Generator) -> Floats:
        return np.where(np.abs(other - own) < 2, other, own)


def _euler() -> Floats:
    """The same trap, in many chains at once, until they have settled. Each gives one draw."""
    rng, x = np.random.default_rng(0), np.zeros((_LENGTH + 1, _COPIES))
    shape, dt = (_LENGTH, _COPIES), 1 / _STEPS
    for _ in range(_SETTLED * _STEPS):
        moved = x[1:] * (1 - _STIFFNESS * dt) + rng.normal(0, (2 * dt) ** 0.5, shape)
        x[1:] = np.where(rng.random(shape) < dt, x[:-1], moved)
    return x[1:]


def measure() -> Iterator[Row]:
    papers, trapped = Chain(_LENGTH), Chain(_LENGTH, motion=_Trap())
    draw = partial(sample, size=_ROWS, seed=0, cores=1)
    plain, own, gamma = in_turn(
        8,
        partial(draw, papers),
        partial(draw, trapped),
        partial(draw, Chain(_LENGTH, clock=Gamma(3))),
        clock=time.process_time,
    )[:, 1:]  # the first round compiles
    yield row("A user's NumPy motion / the paper's model", own / plain)
    yield row("A gamma clock / the paper's model", gamma / plain)
    (euler,) = in_turn(2, _euler, clock=time.process_time) * _ROWS / _COPIES
    yield row("Vectorised Euler, r dt = 0.01 / the user's motion", euler / np.median(own))
    for kind, changes, inlined in (
        ("motion", {"motion": _Trap()}, Kind(trap=_STIFFNESS)),
        ("jump", {"jump": _Confident()}, Kind(reach=2.0)),
    ):
        for name, task in (
            ("draws at rt = 5 and 10", Task(SAMPLE, _LENGTH, True, 5, 2)),
            ("a trajectory of 200 particles", Task(TRAJECTORY, 200, True, 1)),
            ("a trajectory of 4 particles", Task(TRAJECTORY, 4, True, 1)),
        ):
            yield row(f"A user's {kind} / the loop, {name}", ratio(task, changes, inlined))
    small = Chain(4, jump=Partial(0.5))
    for name, call in (
        ("A short `trajectory` with `Partial`", partial(trajectory, small, 10, 0, 1)),
        ("100 first passages with `Partial`", partial(first_passage, small, 1, 100, 0)),
        (
            "100 exact first passages of the paper's model",
            partial(first_passage, Chain(4), 1, 100, 0),
        ),
    ):
        yield row(name, 1e3 * in_turn(21, call, clock=time.process_time)[0, 1:], "ms")
    yield row("Memory beside the result, 400,000 draws / 4,000", _spare(400_000) / _spare(4000))


def _spare(rows: int) -> int:
    """The most bytes that arrays took, apart from the result."""
    tracemalloc.start()
    result = sample(Chain(_LENGTH, motion=_Trap()), rows, seed=0, cores=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak - result.nbytes
