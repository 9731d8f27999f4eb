"""First passages for any motion, clock and jump, read off the stretches of forward realisations."""

import math
from collections.abc import Iterator

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.measurement import work
from nested_resetting.model import Model
from nested_resetting.simulation.general.forward import Realisations, Round, Setup
from nested_resetting.simulation.general.forward_kernel import SAME_INSTANT, Schedule
from nested_resetting.simulation.general.sides import Sides, moved_across
from nested_resetting.simulation.shared.bridge import crossing_shares
from nested_resetting.simulation.shared.long_calls import Advance, fill_in_blocks, require_room
from nested_resetting.simulation.shared.passage_rule import PassageRule
from nested_resetting.simulation.shared.streams import Purpose, numpy_stream
from nested_resetting.validation import Floats, Integers

Passages = tuple[Integers, Integers, Floats]  # their rows, nodes and times


def passage_times(
    model: Model, chosen: Integers, rule: PassageRule, trials: int, seed: int, cores: int, bar: bool
) -> Floats:
    """The first passages of the chosen nodes, as [trial, node]."""
    equation = model.kinetics.motion.equation
    if not rule.spacing and (not equation or equation.trap or equation.alpha < 2):
        raise InputError(
            f"the first passages of the motion {model.kinetics.motion!r} cannot be timed exactly: "
            "give `interval`, the spacing of the times at which the target is looked for"
        )
    watched, whole_paths = np.unique(chosen), not (rule.spacing and rule.jumps_count)
    setup = Setup(model, Schedule(watched, np.empty(0), rule.spacing, rule.longest, whole_paths))
    lasts = min(
        work.passage_time(model, watched, rule.target, rule.spacing, rule.jumps_count),
        rule.longest,
    )
    looks = len(watched) * lasts / rule.spacing if rule.spacing else 0.0
    stretches = max(2, setup.per_reset) * work.resets_within(model, lasts, setup.size) + looks
    if lasts == math.inf and trials:
        raise InputError(
            f"first passages to the target {rule.target:g} would never end, because it is "
            "out of reach, or because every look follows a reset. Choose a nearer target or "
            "another interval, or set max_time"
        )
    require_room(
        f"{trials:,} first passages to the target {rule.target:g}",
        seconds=trials * work.STRETCH * stretches if trials else 0,
        size=8.0 * trials * len(chosen),
        cores=max(1, min(cores, trials // setup.rows)),
        advice="ask for fewer trials, a nearer target or a longer interval, or set max_time",
    )
    out, diffusion = np.zeros((trials, len(chosen))), model.wiring.diffusion

    def fill(block: Floats, number: int, advance: Advance) -> None:
        rng = numpy_stream(seed, Purpose.PASSAGE, len(model.nodes), number)
        realisations = Realisations(setup, len(block), rng)
        reader = _Reader(model.source.centre, diffusion, rule, watched, (len(block), setup.size))
        arrived = np.full((len(block), setup.size), math.inf)
        while len(running := realisations.running):
            for rows, nodes, times in reader.passages(realisations.advance(), running, rng):
                np.minimum.at(arrived.ravel(), running[rows] * setup.size + nodes, times)
            advance(realisations.keep(np.isinf(arrived[np.ix_(running, watched)]).any(axis=1)))
        block[:] = np.where(arrived > rule.longest * SAME_INSTANT, math.inf, arrived)[:, chosen]

    if rule.target != model.source.centre:
        fill_in_blocks(out, setup.rows, fill, cores, bar)
    return out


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
        self._side, self._sides = math.copysign(1, rule.target - start), Sides.at_the_start(shape)

    def passages(
        self, found: Round, running: Integers, rng: np.random.Generator
    ) -> Iterator[Passages]:
        states = found.ends.states
        positions = states.reshape(len(states), -1)[:, 0]
        short = (self._side * (self._rule.target - positions))[found.ends.place]  # [stretch]
        if self._rule.spacing:
            beyond = short <= 0
            if self._rule.jumps_count:
                passed = beyond[found.log.looks[:, 2, None] + np.arange(len(self._watched))]
            else:
                passed = moved_across(self._sides, found.log, running, self._watched, beyond)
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
