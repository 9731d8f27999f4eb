"""Many realisations that run forward from the start, for any motion, clock and jump."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nested_resetting.measurement import work
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Model
from nested_resetting.simulation.general.descent import AT_ONCE, Descent, Ends, Stretches
from nested_resetting.simulation.general.forward_kernel import (
    STRETCHES_PER_NODE,
    Edges,
    Log,
    Present,
    Schedule,
    unfold,
)
from nested_resetting.simulation.shared.long_calls import Advance, fill_in_blocks, require_room
from nested_resetting.simulation.shared.sorted_edges import SortedEdges
from nested_resetting.simulation.shared.streams import Purpose, numpy_stream
from nested_resetting.validation import Floats, Integers

_LEAST_BUDGET = 4  # stretches for each node in a round, so that carrying the states over costs less


class Setup:
    """The edges, the clock, the motion and the schedule that the realisations of one call share.

    The nodes after the last one that the watched nodes depend on are left out.
    """

    def __init__(self, model: Model, schedule: Schedule) -> None:
        wiring, self.schedule = model.wiring, schedule
        self.descent, self.clock = Descent(model), model.clock
        edges, totals = SortedEdges.of(wiring), wiring.total_rates
        self.size = size = int(edges.nodes_needed[schedule.watched.max()])
        bounds, noisy = np.cumsum(edges.rate / totals[edges.copier]), wiring.copy_noise > 0
        totals = np.full(size, totals.max()) if self.clock.is_shared else totals[:size]
        copied = np.minimum(edges.copied, size)
        self.edges = Edges(edges.first, copied, bounds, totals, noisy, self.clock.is_shared)
        self.has_jumps = not model.kinetics.copies_whole
        self.per_reset = 3 if self.has_jumps else 1  # stretches: two moves, and a landing
        self.rows = max(1, AT_ONCE // (_LEAST_BUDGET * size))  # that run at once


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
    """

    def __init__(self, setup: Setup, rows: int, rng: np.random.Generator) -> None:
        self._setup, self._rng, self.running = setup, rng, np.arange(rows)
        shape = rows, setup.size
        self._states = setup.descent.at_the_start(rows * setup.size, rng)
        clocks = 1 if setup.clock.is_shared else setup.size  # of each realisation
        phases = setup.clock.intervals(rng, rows * clocks).reshape(rows, clocks)
        self._present = Present(
            now=np.zeros(rows),
            looked=np.zeros(rows, np.int64),
            phase=np.broadcast_to(phases, shape).copy(),
            updated=np.zeros(shape),
            head=np.empty(shape, np.int64),
        )
        self._budget = _LEAST_BUDGET * setup.per_reset * setup.size  # for each, in the next round
        self._shared = max(AT_ONCE, rows * self._budget)  # the budget of all together
        room = self._shared + rows * setup.size * (1 + STRETCHES_PER_NODE)
        self._forest, self._log = Stretches.empty(room, setup.has_jumps), _empty_log(room)
        self._intervals, self._uniforms = np.empty((2, room))
        self._fresh = 0  # how many of those numbers are drawn and not yet used

    @property
    def now(self) -> Floats:
        """The time that each running realisation has reached, or inf at its end."""
        return self._present.now

    def advance(self) -> Round:
        """Advance every running realisation by one round, and return the record of that round.

        The rounds grow slowly, so that little is wasted on realisations that end early.
        """
        setup, present, rng = self._setup, self._present, self._rng
        budget = min(self._budget, self._shared // len(self.running))
        self._budget = budget + budget // 2
        if (needed := len(self.running) * (budget + setup.size)) > self._fresh:
            self._intervals[self._fresh : needed] = setup.clock.intervals(rng, needed - self._fresh)
            rng.random(out=self._uniforms[self._fresh : needed])
            self._fresh = needed
        numbers, log = (self._intervals, self._uniforms), self._log
        used, resets, looks = unfold(
            setup.edges, setup.schedule, present, budget, *numbers, self._forest, log
        )
        self._fresh -= resets
        for array in numbers:
            array[: self._fresh] = array[resets : resets + self._fresh]
        forest = self._forest.first(used)
        ends = setup.descent.run(forest, rng, known=self._states)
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
    model: Model,
    chosen: Integers,
    times: Floats,
    size: int,
    seed: int,
    cores: int,
    bar: bool,
    purpose: Purpose = Purpose.FROM_THE_START,
) -> Floats:
    """The states of the chosen nodes at these times after the start, as [draw, time, node]."""
    watched, columns = np.unique(chosen, return_inverse=True)
    order, end = np.argsort(times, kind="stable"), float(times.max(initial=0))
    setup = Setup(model, Schedule(watched, times[order], 0.0, end, whole_paths=False))
    resets = work.resets_within(model, end, setup.size)
    stretches = setup.per_reset * resets + len(times) * len(watched)
    require_room(
        f"a sample of {size:,} rows for {len(chosen):,} particles, up to the time {end:g},",
        seconds=size * work.STRETCH * (stretches + setup.size),
        size=8.0 * size * len(times) * len(chosen) * setup.descent.components,
        cores=max(1, min(cores, size // setup.rows)),
        advice="ask for fewer rows, or for fewer or earlier times",
    )
    out = np.empty((size, len(times), len(chosen), *setup.descent.shape))

    def fill(block: Floats, number: int, advance: Advance) -> None:
        rng = numpy_stream(seed, purpose, len(model.nodes), number)
        realisations, done = Realisations(setup, len(block), rng), 0.0
        while len(realisations.running):
            found = realisations.advance()
            rows, looks = found.log.looks[:, 0], found.log.looks[:, 1]
            block[realisations.running[rows], order[looks]] = found.seen(columns)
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
    setup = Setup(model, Schedule(nodes, times, 0.0, float(end), whole_paths=False))
    realisation = Realisations(setup, 1, numpy_stream(seed, Purpose.TRAJECTORY, len(nodes)))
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
