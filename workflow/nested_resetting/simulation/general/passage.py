"""First passages for any motion, clock and jump, read off the stretches of forward realisations."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from nested_resetting.simulation.general.forward import Realisations, Round, Setup
from nested_resetting.simulation.general.forward_kernel import Log, Schedule
from nested_resetting.simulation.shared.bridge import crossing_shares
from nested_resetting.simulation.shared.compiling import event_loop
from nested_resetting.simulation.shared.long_calls import Advance, fill_in_blocks
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.passage_rule import PassageRule
from nested_resetting.simulation.shared.resets import SAME_INSTANT
from nested_resetting.simulation.shared.sides import after_look, after_reset
from nested_resetting.simulation.shared.streams import Purpose
from nested_resetting.validation import Floats, Integers

Passages = tuple[Integers, Integers, Floats]  # their rows, nodes and times
Flags = NDArray[np.bool_]


def fill_times(
    part: Part, rule: PassageRule, out: Floats, seconds: float, seed: int, cores: int, bar: bool
) -> None:
    """Fill `out` with the first passages of the chosen nodes, as [trial, node]."""
    watched, whole_paths = np.unique(part.chosen), not (rule.spacing and rule.jumps_count)
    setup = Setup(part, Schedule(watched, np.empty(0), rule.spacing, rule.longest, whole_paths))
    diffusion = part.model.wiring.diffusion

    def fill(block: Floats, number: int, advance: Advance) -> None:
        realisations = Realisations(setup, len(block), seed, Purpose.PASSAGE, number)
        reader = _Reader(part.start, diffusion, rule, watched, (len(block), setup.size))
        arrived = np.full((len(block), setup.size), math.inf)
        while len(running := realisations.running):
            for rows, nodes, times in reader.passages(
                realisations.advance(), running, realisations.rng
            ):
                np.minimum.at(arrived.ravel(), running[rows] * setup.size + nodes, times)
            waiting = np.isinf(arrived[np.ix_(running, watched)])
            advance(
                realisations.keep(waiting.all(axis=1) if rule.first_only else waiting.any(axis=1))
            )
        block[:] = arrived[:, part.chosen]
        block[block > rule.longest * SAME_INSTANT] = math.inf
        if rule.first_only:
            block[block > block.min(axis=1, keepdims=True)] = math.inf

    fill_in_blocks(out, setup.rows, fill, cores, bar)


class _Reader:
    """A search for all passages in a round, of which only each node's first will count."""

    def __init__(
        self,
        start: float,
        diffusion: Floats,
        rule: PassageRule,
        watched: Integers,
        shape: tuple[int, int],
    ) -> None:
        """`shape` has the numbers of realisations and of nodes."""
        self._rule, self._watched, self._diffusion = rule, watched, diffusion
        self._side, self._sides = math.copysign(1, rule.target - start), np.zeros(shape, np.int64)

    def passages(
        self, found: Round, running: Integers, rng: np.random.Generator
    ) -> Iterator[Passages]:
        states = found.ends.states
        positions = states.reshape(len(states), -1)[:, 0]
        short = (self._side * (self._rule.target - positions))[found.ends.place]  # [stretch]
        if self._rule.spacing:
            beyond = short <= 0
            passed = beyond[found.log.looks[:, 2, None] + np.arange(len(self._watched))]
            if not self._rule.jumps_count:
                _keep_crossings(passed, self._sides, found.log, running, self._watched, beyond)
            (looks, columns), (rows, numbers) = np.nonzero(passed), found.log.looks.T[:2]
            yield rows[looks], self._watched[columns], numbers[looks] * self._rule.spacing
            return
        yield self._on_bridges(found, short, rng)
        if self._rule.jumps_count:
            rows, copiers, _, landings, _ = found.log.resets.T
            beyond = short[landings] <= 0
            yield rows[beyond], copiers[beyond], found.log.reset_times[beyond]

    def _on_bridges(self, found: Round, short: Floats, rng: np.random.Generator) -> Passages:
        """Draw the passages that happen within stretches, and their exact times.

        A path whose ends are a and b short has crossed with the chance exp(-ab / D dt).
        """
        forest = found.forest
        moving = np.flatnonzero(forest.duration)
        before, after = short[forest.parent[moving]], short[moving]
        spreads = self._diffusion[forest.node[moving]] * forest.duration[moving]
        hit = np.flatnonzero(before * after <= spreads * rng.standard_exponential(len(moving)))
        numbers = rng.standard_normal(len(hit)), rng.random(len(hit))
        shares, crossed = (
            crossing_shares(before[hit], after[hit], spreads[hit], *numbers),
            moving[hit],
        )
        ends, durations = found.log.end[crossed], forest.duration[crossed]
        return found.log.row[crossed], forest.node[crossed], ends - durations + shares * durations


@event_loop
def _keep_crossings(
    passed: Flags, sides: Integers, log: Log, running: Integers, watched: Integers, beyond: Flags
) -> None:
    """Turn the sides in `passed`, as [look, watched node], into the passages by motion alone."""
    reset = 0
    for look in range(len(log.looks) + 1):
        while reset < (log.looks[look, 3] if look < len(log.looks) else len(log.resets)):
            row, node = running[log.resets[reset, 0]], log.resets[reset, 1]
            before, landed = beyond[log.resets[reset, 4]], beyond[log.resets[reset, 3]]
            sides[row, node], reset = after_reset(sides[row, node], before, landed), reset + 1
        for column in range(len(watched) if look < len(log.looks) else 0):
            row, node = running[log.looks[look, 0]], watched[column]
            sides[row, node], passed[look, column] = after_look(
                sides[row, node], passed[look, column]
            )
