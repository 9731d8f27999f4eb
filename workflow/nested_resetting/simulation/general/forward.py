"""Many realisations that run forward from the start, for any motion, clock and jump."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Model
from nested_resetting.simulation.general.descent import Descent, Ends, Stretches
from nested_resetting.simulation.general.forward_kernel import (
    STRETCHES_PER_NODE,
    Log,
    Present,
    Schedule,
    unfold,
)
from nested_resetting.simulation.shared.edge_table import Edges
from nested_resetting.simulation.shared.long_calls import Advance, fill_in_blocks
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.resets import Batch, Clocks, laws_of_resets
from nested_resetting.simulation.shared.streams import Purpose, numpy_stream, stream
from nested_resetting.simulation.shared.supply import Supply
from nested_resetting.validation import Floats, Integers

# So many stretches make a round whose arrays stay in the processor's cache. The numbers of a seed
# depend on this size.
_AT_ONCE = 2**15
_LEAST_BUDGET = 4  # stretches for each node in a round, so that carrying the states over costs less


class Setup:
    """The edges, the clock, the motion and the schedule that the realisations of one call share."""

    def __init__(self, part: Part, schedule: Schedule) -> None:
        self.part, self.schedule, self.size, model = part, schedule, part.size, part.model
        self.descent, self.edges, self.clocks = Descent(part), Edges.of(model), Clocks.of(model)
        self.has_jumps = not model.kinetics.copies_whole
        self.per_reset = 3 if self.has_jumps else 1  # stretches: two moves, and a landing
        self.rows = max(1, _AT_ONCE // (_LEAST_BUDGET * self.size))  # that run at once


@dataclass(frozen=True, eq=False)
class Round:
    """The record of one round of the realisations. The next round overwrites it."""

    forest: Stretches
    log: Log
    ends: Ends

    def seen(self, columns: Integers) -> Floats:
        """The states at each look, as [look, node], for these places among the watched nodes."""
        return self.ends.of(self.log.looks[:, 2, None] + columns)


class Realisations:
    """Realisations that advance in rounds, so that memory does not grow with their duration.

    Attributes:
        running: The numbers of the realisations that go on. A round's rows count among these.
        rng: The generator that the motion and the jump draw from.
    """

    def __init__(self, setup: Setup, rows: int, seed: int, purpose: Purpose, number: int) -> None:
        """The last three arguments choose the random numbers."""
        key, shape = (seed, purpose, setup.part.key, number), (rows, setup.size)
        self._setup, self.rng, self.running = setup, numpy_stream(*key), np.arange(rows)
        self._states = setup.descent.at_the_start(rows * setup.size, self.rng)
        clocks = setup.clocks
        self._present = Present(
            now=np.zeros(rows),
            looked=np.full(rows, -1),
            phase=np.tile(clocks.phase, (rows, 1)),
            due=np.tile(clocks.due, (rows, 1)),
            soonest=np.tile(clocks.soonest, (rows, 1)),
            updated=np.zeros(shape),
            head=np.empty(shape, np.int64),
        )
        self._budget = _LEAST_BUDGET * setup.per_reset * setup.size  # for each, in the next round
        self._shared = max(_AT_ONCE, rows * self._budget)  # the budget of all together
        room = self._shared + rows * setup.size * (1 + STRETCHES_PER_NODE)
        self._forest, self._log = Stretches.empty(room, setup.has_jumps), _empty_log(room)
        self._supply = Supply(laws_of_resets(setup.part.model.clock, stream(*key)), room, 0)
        self._batch = Batch.of(setup.size)

    @property
    def now(self) -> Floats:
        """The time that each running realisation has reached, or inf at its end."""
        return self._present.now

    def advance(self) -> Round:
        """Advance every running realisation by one round, and return the record of that round.

        The rounds grow slowly, so that little is wasted on realisations that end early.
        """
        setup, present, log = self._setup, self._present, self._log
        budget = min(self._budget, self._shared // len(self.running))
        self._budget = budget + budget // 2
        self._supply.refill()
        resetting = setup.edges, setup.clocks, self._supply.numbers, self._batch
        noisy = setup.part.model.copy_noise > 0
        used, resets, looks = unfold(
            *resetting, noisy, setup.schedule, present, budget, self._forest, log
        )
        forest = self._forest.first(used)
        ends = setup.descent.run(forest, self.rng, known=self._states)
        self._states = ends.of(present.head.ravel())
        counts = (used, used, resets, resets, looks)
        return Round(forest, Log._make(a[:n] for a, n in zip(log, counts, strict=True)), ends)

    def keep(self, wanted: NDArray[np.bool_] | bool = True) -> int:
        """Drop the realisations that have ended or are not wanted, and return their number."""
        kept = wanted & np.isfinite(self.now)
        self.running, self._states = (
            self.running[kept],
            self._states[kept.repeat(self._setup.size)],
        )
        self._present = Present._make(array[kept] for array in self._present)
        return len(kept) - len(self.running)


def _empty_log(room: int) -> Log:
    resets, looks = np.empty((room, 5), np.int64), np.empty((room, 4), np.int64)
    return Log(np.empty(room, np.int64), np.empty(room), resets, np.empty(room), looks)


def draws_at(
    part: Part,
    times: Floats,
    size: int,
    seconds: float,
    seed: int,
    purpose: Purpose,
    cores: int,
    bar: bool,
) -> Floats:
    """The states of the chosen nodes at these rising times, as [draw, time, node]."""
    (watched, columns), end = (
        np.unique(part.chosen, return_inverse=True),
        float(times.max(initial=0)),
    )
    setup = Setup(part, Schedule(watched, times, 0.0, end, whole_paths=False))
    out = np.empty((size, len(times), len(columns), *setup.descent.shape))

    def fill(block: Floats, number: int, advance: Advance) -> None:
        realisations, done = Realisations(setup, len(block), seed, purpose, number), 0.0
        while len(realisations.running):
            found = realisations.advance()
            rows, looks = found.log.looks[:, 0], found.log.looks[:, 1]
            block[realisations.running[rows], looks] = found.seen(columns)
            realisations.keep()
            left = (1 - realisations.now / end).sum() if end else len(realisations.running)
            advance(len(block) - left - done)
            done = len(block) - left

    fill_in_blocks(out, setup.rows, fill, cores, bar)
    return out


def whole_path(
    model: Model, steps: int, interval: float, duration: float, seed: int, advance: Advance
) -> Trajectory:
    """One realisation, with the states after each of `steps` intervals, and with every reset."""
    times = interval * np.arange(steps + 1.0)
    nodes, end = np.arange(len(model.nodes)), max(duration, times[-1])
    setup = Setup(
        Part.whole(model, nodes), Schedule(nodes, times, 0.0, float(end), whole_paths=False)
    )
    realisation = Realisations(setup, 1, seed, Purpose.TRAJECTORY, 0)
    positions, resets = np.empty((len(times), len(nodes), *setup.descent.shape)), []
    while len(realisation.running):
        before, found = realisation.now[0], realisation.advance()
        positions[found.log.looks[:, 1]] = found.seen(nodes)
        _, copier, copied, landings, _ = found.log.resets.T
        numbers = copier + 1, (copied + 1) % (len(nodes) + 1)
        resets.append((found.log.reset_times.copy(), *numbers, found.ends.of(landings)))
        advance(min(realisation.now[0], duration) - before)
        realisation.keep()
    return Trajectory(
        times, positions.swapaxes(0, 1), *map(np.concatenate, zip(*resets, strict=True))
    )
