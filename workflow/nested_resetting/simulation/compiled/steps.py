"""The state of a realisation, and the steps that the kernels for a linear motion share.

A node is moved only when its position is needed: when it is copied or looked at, or when its
landing depends on it.
"""

from typing import Any, NamedTuple

import numpy as np

from nested_resetting.simulation.shared.compiling import ONE, inlined
from nested_resetting.simulation.shared.edge_table import Indices
from nested_resetting.simulation.shared.linear_motion import Law, Step, moved, step_of
from nested_resetting.simulation.shared.resets import Batch
from nested_resetting.simulation.shared.supply import DRAW, KICK, NORMAL, Numbers, take
from nested_resetting.validation import Floats, Integers

ROW, NODES, STEP, LEFT, PLACE, COUNT = range(6)  # the indices into `State.counts`
_ROUNDING = 5e-16  # of a difference of two times, as a share of the later one
_NO_STEP = 0.0, (1.0, 0.0, 0.0)


class Dynamics(NamedTuple):
    """How the particles move and land."""

    law: Law
    diffusion: Floats  # [node]
    scales: Floats  # [node]: the same, as `moved` takes it
    fraction: float  # of the way that a reset covers
    noise: float  # the standard deviation of the copy noise
    start: float

    def without_constants(self) -> "Dynamics":
        """Put None for the paper's values, which `with_constants` undoes within a kernel."""

        def unless(value: float, default: float) -> Any:
            return None if value == default else value

        law = Law(self.law.drift, unless(self.law.trap, 0), unless(self.law.alpha, 2))
        return self._replace(
            law=law, fraction=unless(self.fraction, 1), noise=unless(self.noise, 0)
        )


class Heard(NamedTuple):
    """A stock of draws from the sources. Those of each source lie together."""

    draws: Floats
    source: Indices  # [node]: the source that it hears
    place: Indices  # [source]: its next draw
    end: Indices  # [source]: the place from which on the kernel must return for more


class State(NamedTuple):
    """The realisation in progress."""

    # ROW is its row of the result. NODES is how many of the first nodes still matter, or 0 before
    # it has begun. The kernels explain the other counts.
    counts: Integers
    position: Floats  # [node]
    updated: Floats  # [node + 1]: the time of that position; the last entry is the time now
    before: Floats  # [reset of the batch]: the position of the node that resets, if it was needed
    landings: Floats  # [reset of the batch]


@inlined
def with_constants(given: Dynamics) -> Dynamics:
    """Replace each None by the paper's value, which the compiler then knows to be a constant.

    So the loops hold no code for what a model does not have, and run about a third faster.
    """
    drift, trap, alpha = given.law
    law = Law(drift, _or(trap, 0.0), _or(alpha, 2.0))
    return Dynamics(
        law,
        given.diffusion,
        given.scales,
        _or(given.fraction, 1.0),
        _or(given.noise, 0.0),
        given.start,
    )


@inlined
def _or(value: float | None, default: float) -> float:
    if value is None:
        return default
    return value


@inlined
def put_at_the_start(dynamics: Dynamics, state: State) -> None:
    for node in range(len(state.position)):
        state.position[node], state.updated[node] = dynamics.start, 0.0


@inlined
def position_at(
    dynamics: Dynamics, state: State, node: np.uint32, now: float, kick: float
) -> float:
    """Bring this node up to date."""
    step = step_of(dynamics.law, now - state.updated[node])
    x = moved(dynamics.law, step, state.position[node], dynamics.scales[node], kick)
    state.position[node], state.updated[node] = x, now
    return x


@inlined
def bring_up_to_date(
    dynamics: Dynamics,
    numbers: Numbers,
    state: State,
    nodes: Indices,
    count: int,
    now: float,
    usual: tuple[float, Step],
) -> None:
    """Move the first `count` of these nodes, which must all differ, on to the time `now`.

    If they were last moved together, one step serves them all. `usual` is a duration that often
    occurs, with its step.
    """
    first, then, alike = take(numbers, KICK, count), state.updated[nodes[0]], 1
    while alike < count and state.updated[nodes[np.uint64(alike)]] == then:
        alike += 1
    if alike < count:
        for k in range(count):
            position_at(dynamics, state, nodes[k], now, numbers.values[KICK, first + np.uint64(k)])
        return
    law, (duration, step) = dynamics.law, usual
    if abs(now - then - duration) > _ROUNDING * now:
        step = step_of(law, now - then)
    for k in range(count):
        node, kick = nodes[k], numbers.values[KICK, first + np.uint64(k)]
        state.position[node] = moved(law, step, state.position[node], dynamics.scales[node], kick)
        state.updated[node] = now


@inlined
def hear(heard: Heard, numbers: Numbers, node: np.uint32) -> float:
    """Take a draw from this node's source."""
    source = heard.source[node]
    place = heard.place[source]
    heard.place[source] = place + 1
    if place + 1 >= heard.end[source]:
        numbers.used[DRAW] = numbers.room
    return heard.draws[place]


@inlined
def carry_out(
    dynamics: Dynamics,
    numbers: Numbers,
    heard: Heard,
    state: State,
    batch: Batch,
    nodes: int,
    count: int,
    at_once: bool,
    moves_copiers: bool,
) -> None:
    """Apply a batch of resets of the first `nodes` nodes. Partial ones need `moves_copiers`."""
    size, normal = len(state.position), take(numbers, NORMAL, count * (dynamics.noise > 0))
    if at_once and count == nodes:
        bring_up_to_date(dynamics, numbers, state, batch.copier, count, batch.times[0], _NO_STEP)
        for reset in range(count):
            copier, copied = batch.copier[reset], batch.copied[reset]
            x = hear(heard, numbers, copier) if copied == size else state.position[copied]
            own = state.before[reset] = state.position[copier]
            state.landings[reset] = landing(dynamics, own, x, numbers, normal + np.uint64(reset))
        for reset in range(count):
            state.position[batch.copier[reset]] = state.landings[reset]
        return
    kick = numbers.used[KICK]
    for reset in range(count):
        now, copier, copied, own = batch.times[reset], batch.copier[reset], batch.copied[reset], 0.0
        if copied == size:
            x = hear(heard, numbers, copier)
        else:
            x = position_at(dynamics, state, copied, now, numbers.values[KICK, kick])
            kick += ONE
        if moves_copiers:
            own = position_at(dynamics, state, copier, now, numbers.values[KICK, kick])
            state.before[reset], kick = own, kick + ONE
        x = state.landings[reset] = landing(dynamics, own, x, numbers, normal + np.uint64(reset))
        if not at_once:
            state.position[copier], state.updated[copier] = x, now
    for reset in range(count * at_once):
        copier = batch.copier[reset]
        state.position[copier], state.updated[copier] = state.landings[reset], batch.times[reset]
    numbers.used[KICK] = kick


@inlined
def landing(
    dynamics: Dynamics, own: float, other: float, numbers: Numbers, normal: np.uint64
) -> float:
    """Where a reset lands. If copies are noisy, it uses the normal number with this index."""
    x = own + dynamics.fraction * (other - own) if dynamics.fraction < 1 else other
    return x + dynamics.noise * numbers.values[NORMAL, normal] if dynamics.noise else x
