"""Run any motion down a forest of stretches.

Who copies whom does not depend on the positions. So a kernel first lays out the stretches of free
motion, and which of them begins where another ends. Here the motion then runs through them, with
one call on NumPy arrays for each generation. The steady state, the draws at given times, the
trajectories and the first passages differ only in the forests that they lay out.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nested_resetting.errors import InputError
from nested_resetting.model import Model
from nested_resetting.model.probing import ROWS
from nested_resetting.model.wiring import Wiring
from nested_resetting.simulation.shared.compiling import compiled_strictly
from nested_resetting.validation import Floats, Integers

# In place of a parent: the stretch begins with a draw from the source, or its end is known already.
FROM_SOURCE, KNOWN = -1, -2
NO_JUMP = -1  # in place of the second parent, for a stretch that is no landing
# So many stretches make a forest whose arrays stay in the processor's cache. The numbers of a seed
# depend on this size.
AT_ONCE = 2**16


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


class Descent:
    """Runs a model's motion down a forest, with its source, its jump and its copy noise."""

    def __init__(self, model: Model) -> None:
        self._motion, self._source = model.kinetics.motion, model.source
        self._jump = model.kinetics.jump
        self._noise, self._diffusion = model.copy_noise, model.wiring.diffusion
        self.nodes_differ = bool(np.ptp(self._diffusion))
        self.shape = self.at_the_start(3, np.random.default_rng(0)).shape[1:]  # of one state
        self.components = self.shape[0] if self.shape else 1
        if self._noise and self.components > 1:
            raise InputError(
                f"copy_noise is not defined for {self._motion!r}, because its state has "
                f"{self.components} components, and we cannot tell which of them should miss"
            )
        self._tried_time = 0.0
        self._probe(model.wiring)

    def _probe(self, wiring: Wiring) -> None:
        """Have a motion and a jump of the user's tried, on states like those of a short run."""
        rng, hearing = np.random.default_rng(0), np.flatnonzero(wiring.source_rates)
        positions = self._source.heard_by(rng.choice(hearing, ROWS), rng)
        times = rng.permutation(np.geomspace(0.1, 3, ROWS)) / wiring.total_rates.max()
        self._motion.check(positions, times)
        starts = self._motion.states_at(positions, rng)
        self._tried_states = self._motion.move(starts, times, self._diffusion[0], rng).copy()
        if np.isfinite(self._tried_states).all():
            self._jump.check(self._tried_states)

    def at_the_start(self, count: int, rng: np.random.Generator) -> Floats:
        """The states of so many particles at the source's mean."""
        return self._motion.states_at(np.full(count, self._source.centre), rng)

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
        diffusion = self._diffusion[forest.node[order]] if self.nodes_differ else None
        states = np.empty((len(order), *self.shape))
        states[: bounds[0]] = known
        for generation, (low, high) in enumerate(pairwise(bounds.tolist())):
            if low == high:
                continue
            stretches = order[low:high]
            is_landing = len(forest.own) > 0 and generation > 0 and generation % 2 == 0
            if not generation:
                draws = self._source.heard_by(forest.node[stretches], rng)
                starts = self._motion.states_at(draws, rng)
            else:
                starts = states.take(parents[low:high], axis=0)
            took_place: NDArray[np.bool_] | bool = True
            if is_landing:
                before = states.take(place[forest.own[stretches]], axis=0)
                starts, took_place = self._jump.attempt(before, starts, self._noise, rng)
            if self._noise:
                misses = (forest.is_copy[stretches] & took_place) * rng.standard_normal(high - low)
                starts = starts + self._noise * misses.reshape(starts.shape)
            if not is_landing:
                own = self._diffusion[0] if diffusion is None else diffusion[low:high]
                starts = self._motion.move(starts, durations[low:high], own, rng)
            states[low:high] = starts
        if not np.isfinite(states).all():
            jump = f" or the jump {self._jump!r}" if len(forest.own) else ""
            raise InputError(
                f"the motion {self._motion!r}{jump} gave a state that is NaN or too large for a "
                "double, in stretches that last from "
                f"{durations[bounds[0] :].min(initial=np.inf):g} to "
                f"{durations[bounds[0] :].max(initial=0):g}"
            )
        return Ends(states, place)


@compiled_strictly
def _by_generation(parent: Integers, own: Integers) -> tuple[Integers, Integers, Integers]:
    """Sort the stretches by generation: first the known ones, then those that begin at the source.

    If there are landings, the later generations hold in turn only moves and only landings.

    Returns the stretches in that order, the place of each, and where each generation ends.
    """
    count = len(parent)
    generation, ends = (
        np.empty(count, np.int64),
        np.zeros(count * (1 + (len(own) > 0)) + 3, np.int64),
    )
    parents_first, last = parent[0] == KNOWN, 1
    for step in range(count):
        k = step if parents_first else count - 1 - step
        above = parent[k]
        generation[k] = max(generation[above], 1) + 1 if above >= 0 else int(above == FROM_SOURCE)
        if len(own) and above >= 0:
            is_landing = own[k] != NO_JUMP
            if is_landing:
                generation[k] = max(generation[k], generation[own[k]] + 1)
            generation[k] += generation[k] % 2 != is_landing
        ends[generation[k] + 1] += 1
        last = max(last, generation[k])
    ends = np.cumsum(ends[: last + 1])
    order, place = np.empty(count, np.int64), np.empty(count, np.int64)
    for k in range(count):
        place[k] = ends[generation[k]]
        order[place[k]] = k
        ends[generation[k]] += 1
    return order, place, ends
