"""Every motion, clock and jump that we ship, through each call, beside an event loop by hand.

Each entry is our processor time on one core, over that of `event_loop` for the same task.
"""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from benchmarks.event_loop import (
    EXACT_PASSAGE,
    PASSAGE_AT_LOOKS,
    SAMPLE,
    TRAJECTORY,
    Kind,
    arrays_of,
    loop_for,
)
from benchmarks.timing import Row, in_turn
from nested_resetting import (
    Brownian,
    Chain,
    Gamma,
    Network,
    Pareto,
    Partial,
    Periodic,
    Shared,
    Stable,
)
from nested_resetting.model import Model
from nested_resetting.simulation import first_passage, sample, trajectory

KINDS: dict[str, tuple[dict[str, Any], Kind]] = {
    "The paper's": ({}, Kind()),
    "Drift": ({"motion": Brownian(0.4)}, Kind(drift=0.4)),
    "Trap": ({"motion": Brownian(trap=0.25)}, Kind(trap=0.25)),
    "Lévy flight": ({"motion": Stable(1.4)}, Kind(alpha=1.4)),
    "Partial": ({"jump": Partial(0.6)}, Kind(fraction=0.6)),
    "Gamma": ({"clock": Gamma(2.5)}, Kind(shape=2.5)),
    "Pareto": ({"clock": Pareto(3.5)}, Kind(tail=3.5)),
    "Periodic": ({"clock": Periodic()}, Kind(periodic=True)),
    "Shared": ({"clock": Shared()}, Kind(shared=True)),
}
_SECONDS, _ROUNDS = 0.15, 5  # of each timing of the loop


class Task(NamedTuple):
    """A call on a chain or a scale-free network of so many nodes."""

    call: int
    nodes: int
    is_chain: bool
    interval: float  # between two looks; 0 is the steady state
    looks: int = 1
    target: float = 0.0


TASKS = {
    "`sample`, chain of 4, t = 1.5": Task(SAMPLE, 4, True, 1.5),
    "`sample`, chain of 24, t = 12": Task(SAMPLE, 24, True, 12),
    "`sample`, chain of 24, t = 300": Task(SAMPLE, 24, True, 300),
    "`sample`, chain of 500, 20 times to t = 40": Task(SAMPLE, 500, True, 2, 20),
    "`sample`, network of 150, t = 6": Task(SAMPLE, 150, False, 6),
    "`sample`, chain of 12, steady": Task(SAMPLE, 12, True, 0),
    "`trajectory`, chain of 5": Task(TRAJECTORY, 5, True, 0.7),
    "`trajectory`, chain of 150": Task(TRAJECTORY, 150, True, 3.3),
    "`trajectory`, network of 40": Task(TRAJECTORY, 40, False, 0.7),
    "`first_passage`, 1 particle, near": Task(EXACT_PASSAGE, 1, True, 0.07, target=0.8),
    "`first_passage`, chain of 6, far": Task(EXACT_PASSAGE, 6, True, 0.27, target=5),
    "`first_passage`, network of 40": Task(EXACT_PASSAGE, 40, False, 0.27, target=3),
    "The same with `interval`": Task(PASSAGE_AT_LOOKS, 40, False, 0.27, target=3),
}


def measure() -> Iterator[Row]:
    for name, task in TASKS.items():
        yield {"Call": name} | {each: f"{ratio(task, *KINDS[each]):.2f}" for each in KINDS}


def ratio(task: Task, changes: dict[str, Any], kind: Kind) -> float:
    """Our time over the loop's, for as many rows or looks as the loop does in a set time."""
    ours, plain = calls_for(task, changes, kind)
    ours(1), plain(1)  # they compile
    count = 1

    def longer(count: int) -> float:
        """The loop's time, or a tenth of ours if that is longer, as it is with a user's jump."""
        both = in_turn(1, partial(plain, count), partial(ours, count), clock=time.process_time)
        return float(max(both[0, 0], both[1, 0] / 10))

    while (taken := longer(count)) < _SECONDS / 4:
        count *= 4
    count = math.ceil(count * _SECONDS / taken)
    times = in_turn(_ROUNDS, partial(ours, count), partial(plain, count), clock=time.process_time)
    return float(np.median(times[0] / times[1]))


def calls_for(task: Task, changes: dict[str, Any], kind: Kind) -> tuple[Callable[[int], Any], ...]:
    """Our call and the loop's, as functions of the number of rows, or of a trajectory's looks."""
    model, (call, _, _, interval, looks, target) = _model(task, changes), task
    if call == EXACT_PASSAGE and (kind.trap or kind.alpha < 2):
        call = PASSAGE_AT_LOOKS
    # In the steady state, the loop forgets its start as far as we do.
    burn_in = Chain(task.nodes).memory_time / kind.fraction
    step = float(interval or min(burn_in, math.log(1e9) / kind.trap if kind.trap else math.inf))
    loop, arrays = loop_for(kind, call, task.is_chain), arrays_of(model)

    def plain(count: int) -> Any:
        rows, times = (1, count) if call == TRAJECTORY else (count, looks)
        return loop(
            np.random.Generator(np.random.SFC64(1)), *arrays, rows, times, step, float(target)
        )

    def ours(count: int) -> Any:
        if call == TRAJECTORY:
            return trajectory(model, count * interval, 1, interval)
        if call == SAMPLE:
            times = interval * np.arange(1, looks + 1) if looks > 1 else interval or None
            return sample(model, count, 1, time=times, cores=1)
        spacing = interval if call == PASSAGE_AT_LOOKS else None
        return first_passage(model, target, count, 1, interval=spacing, cores=1)

    return ours, plain


def _model(task: Task, changes: dict[str, Any]) -> Model:
    """The network has unequal rates. With a shared clock, those of each node add up to 1."""
    if task.is_chain:
        return Chain(task.nodes, **changes)
    rng, graph = np.random.default_rng(task.nodes), nx.barabasi_albert_graph(task.nodes, 3, 1)
    edges: list[tuple[int, int | str, float]] = []
    for node in graph:
        others = [*graph[node], *["source"] * (node % 10 == 0)]
        rates = rng.uniform(0.2, 1, len(others))
        total = 1 if "clock" in changes and changes["clock"].is_shared else rng.uniform(0.5, 2)
        edges += zip([node] * len(others), others, rates * total / rates.sum(), strict=True)
    return Network(edges, **changes)
