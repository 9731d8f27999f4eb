"""Run any motion down a forest of stretches.

Who copies whom does not depend on the positions. So a kernel first lays out the stretches of free
motion, and which of them begins where another ends. Here the motion then runs through them, with
one call on NumPy arrays for each generation. The steady state, the draws at given times, the
trajectories and the first passages differ only in the forests that they lay out.
"""

import math
from collections.abc import Callable
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.errors import InputError
from nested_resetting.model import Model
from nested_resetting.model.probing import ROWS
from nested_resetting.model.wiring import Wiring
from nested_resetting.simulation.shared.compiling import compiled_strictly
from nested_resetting.simulation.shared.linear_motion import affine_steps, not_finite
from nested_resetting.simulation.shared.part import Part
from nested_resetting.validation import Floats, Integers

# In place of a parent: the stretch begins with a draw from the source, or its end is known already,
# or it begins at time 0.
FROM_SOURCE, KNOWN, FROM_THE_START = -1, -2, -3
NO_JUMP = -1  # in place of the second parent, for a stretch that is no landing


class Stretches(NamedTuple):
    """A forest of stretches, in each of which one node moves freely.

    A forest either begins with known stretches and has each parent before its children, or it has
    no known stretch and each parent after its children.

    If a reset depends on the node's own state, its landing is a stretch of no duration with two
    parents. Otherwise the array `own` is empty.
    """

    parent: Integers  # the stretch at whose end this one begins
    duration: Floats
    node: Integers
    is_copy: NDArray[np.bool_]  # whether it begins with a copy, which may miss
    own: Integers  # for a landing, the stretch that ends in the state of the node that resets

    @staticmethod
    def empty(size: int, with_jumps: bool = False) -> "Stretches":
        parent, node, own = (np.empty(count, np.int64) for count in (size, size, size * with_jumps))
        return Stretches(parent, np.empty(size), node, np.empty(size, bool), own)

    def first(self, count: int) -> "Stretches":
        return Stretches._make(array[:count] for array in self)


class Ends(NamedTuple):
    """The states at the ends of a forest's stretches, sorted by generation."""

    states: Floats
    place: Integers  # [stretch]

    def of(self, stretches: Integers) -> Floats:
        return self.states.take(self.place[stretches], axis=0)


def shape_of_a_state(model: Model) -> tuple[int, ...]:
    if (motion := model.kinetics.motion).equation:
        return ()
    return motion.states_at(np.full(3, model.source.centre), np.random.default_rng(0)).shape[1:]


def components_of(model: Model) -> int:
    return math.prod(shape_of_a_state(model))


class Descent:
    """Runs a model's motion down a forest, with its source, its jump and its copy noise."""

    def __init__(self, part: Part) -> None:
        self._model = model = part.model
        self._start = part.start
        self._motion, self._source = model.kinetics.motion, model.source
        self._jump = model.kinetics.jump
        self._noise, self._diffusion = model.copy_noise, model.wiring.diffusion
        self.nodes_differ = bool(np.ptp(self._diffusion))
        self.shape, self.components = shape_of_a_state(model), components_of(model)
        if self._noise and self.components > 1:
            raise InputError(
                f"copy_noise is not defined for {self._motion!r}, because its state has "
                f"{self.components} components, and we cannot tell which of them should miss"
            )
        self._tried_time, self._tried_states = 0.0, np.empty(0)
        if not model.kinetics.is_linear:
            self._probe(model.wiring)

    def _probe(self, wiring: Wiring) -> None:
        """Have a motion and a jump of the user's tried, on states like those of a short run."""
        rng, hearing = np.random.default_rng(0), np.flatnonzero(wiring.source_rates)
        positions = self._source.heard_by(rng.choice(hearing, ROWS), rng)
        times = rng.permutation(np.geomspace(0.1, 3, ROWS)) / wiring.total_rates.max()
        self._motion.check(positions, times)
        starts = self._motion.states_at(positions, rng)
        self._tried_states = self._mover(times, self._diffusion[0], rng)(starts, slice(None)).copy()
        if np.isfinite(self._tried_states).all():
            self._jump.check(self._tried_states)

    def _mover(
        self, times: Floats, diffusion: Floats | float, rng: np.random.Generator
    ) -> Callable[[Floats, slice], Floats]:
        """Make a function that takes states through a slice of these stretches.

        The steps of a linear motion do not depend on the states, so they are all drawn at once.
        """
        if equation := self._motion.equation:
            factors, shifts = affine_steps(equation, times, diffusion, rng)
            return lambda states, own: factors[own] * states + shifts[own]
        if isinstance(diffusion, float):
            return lambda states, own: self._motion.move(states, times[own], diffusion, rng)
        return lambda states, own: self._motion.move(states, times[own], diffusion[own], rng)

    def at_the_start(self, count: int, rng: np.random.Generator) -> Floats:
        """The states of so many particles at the source's mean."""
        return self._motion.states_at(np.full(count, self._start), rng)

    def run(self, forest: Stretches, rng: np.random.Generator, known: Floats | None = None) -> Ends:
        """Run the motion through all stretches of the forest, and return the states at their ends.

        `known` has the states of the stretches that are marked as `KNOWN`, in their order.
        """
        order, place, bounds = _by_generation(forest.parent, forest.own)
        # The stretches that have no parent get any place here, which is never read.
        parents, durations = place.take(forest.parent[order], mode="clip"), forest.duration[order]
        self._tried_time = self._motion.check_steps(
            self._tried_states, durations[bounds[0] :], self._tried_time
        )
        diffusion = self._diffusion[forest.node[order] if self.nodes_differ else 0]
        move, has_jumps = self._mover(durations, diffusion, rng), len(forest.own) > 0
        owners = place.take(forest.own[order], mode="clip") if has_jumps else parents
        states = np.empty((len(order), *self.shape))
        states[: bounds[0]] = known
        for generation, own in enumerate(starmap(slice, pairwise(bounds.tolist()))):
            if own.start == own.stop:
                continue
            is_landing = has_jumps and generation > 0 and generation % 2 == 0
            if generation:
                starts = states.take(parents[own], 0)
            else:
                draws = self._source.heard_by(forest.node[order[own]], rng)
                draws[forest.parent[order[own]] == FROM_THE_START] = self._start
                starts = self._motion.states_at(draws, rng)
            took_place: NDArray[np.bool_] | bool = True
            if is_landing:
                before = states.take(owners[own], 0)
                starts, took_place = self._jump.attempt(before, starts, self._noise, rng)
            if self._noise:
                misses = (forest.is_copy[order[own]] & took_place) * rng.standard_normal(
                    len(starts)
                )
                starts = starts + self._noise * misses.reshape(starts.shape)
            states[own] = starts if is_landing else move(starts, own)
        if not np.isfinite(states).all():
            moves = durations[bounds[0] :]
            span = f"{moves.min(initial=np.inf):g} to {moves.max(initial=0):g}"
            raise not_finite(self._model, f", in stretches that last from {span}")
        return Ends(states, place)


@compiled_strictly
def _by_generation(parent: Integers, own: Integers) -> tuple[Integers, Integers, Integers]:
    """Sort the stretches by generation: first the known ones, then the others without a parent.

    If there are landings, the later generations hold in turn only moves and only landings.

    Returns the stretches in that order, the place of each, and where each generation ends.
    """
    count, has_jumps = len(parent), len(own) > 0
    generation, ends = np.empty(count, np.uint32), np.zeros(count * (1 + has_jumps) + 3, np.int64)
    parents_first, last = parent[0] == KNOWN, 1
    for step in range(count):
        k = np.uint64(step if parents_first else count - 1 - step)
        if parent[k] < 0:
            mine = int(parent[k] != KNOWN)
        else:
            mine = max(generation[np.uint64(parent[k])], 1) + 1
            if has_jumps and own[k] == NO_JUMP:
                mine += mine & 1  # moves get even numbers, and landings odd ones
            elif has_jumps:
                mine = max(mine, generation[np.uint64(own[k])] + 1) | 1
        generation[k], last = mine, max(last, mine)
        ends[np.uint64(mine + 1)] += 1
    ends = np.cumsum(ends[: last + 1])
    order, place = np.empty(count, np.int64), np.empty(count, np.int64)
    for stretch in range(count):
        place[stretch] = free = ends[generation[stretch]]
        order[np.uint64(free)], ends[generation[stretch]] = stretch, free + 1
    return order, place, ends
