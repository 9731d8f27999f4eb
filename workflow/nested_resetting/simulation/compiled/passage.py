"""First-passage times of a linear motion: exact ones, or those that are seen at intervals."""

import math
from collections.abc import Iterator

import numpy as np

from nested_resetting.simulation.compiled.lockstep_kernel import race_in_step
from nested_resetting.simulation.compiled.passage_kernel import MOST_USED, Course, race
from nested_resetting.simulation.compiled.runner import Runner, Setting
from nested_resetting.simulation.compiled.watch_kernel import Watch, look_out
from nested_resetting.simulation.shared.linear_motion import not_finite
from nested_resetting.simulation.shared.long_calls import Advance
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.passage_rule import PassageRule
from nested_resetting.simulation.shared.resets import TOGETHER, laws_of_resets
from nested_resetting.simulation.shared.sorted_edges import SortedEdges
from nested_resetting.simulation.shared.streams import Purpose, Stream
from nested_resetting.simulation.shared.supply import EXPONENTIAL, NORMAL, UNIFORM, Laws, Supply
from nested_resetting.validation import Floats

_RELEASED = 2**14  # how many random numbers of each kind the paper's exact passages draw at once


def fill_times(
    part: Part, rule: PassageRule, out: Floats, seconds: float, seed: int, cores: int, bar: bool
) -> None:
    """Fill `out` with the first passages of the chosen nodes, as [trial, node]."""
    racer = Racer(part, rule)
    seconds = math.inf if racer.is_released else seconds  # which takes all pieces, however small
    racer.runner.in_pieces(racer.fill, out, seconds, seed, Purpose.PASSAGE, cores, bar)


class Racer:
    """Runs first-passage trials. Positions are measured from the target towards the start."""

    def __init__(self, part: Part, rule: PassageRule) -> None:
        self.runner = Runner(part, rule.target, math.copysign(1, part.start - rule.target))
        self.is_released, self._rule = rule.is_released_for(part.model), rule
        self._needed = SortedEdges.of(part.model.wiring).nodes_needed.astype(np.uint32)

    def fill(self, out: Floats, rng: Stream, seconds: float, advance: Advance) -> None:
        """Fill `out` with trials, which are expected to take so many seconds."""
        part, rule, done = self.runner.part, self._rule, 0.0
        chosen, arrived = part.chosen.astype(np.uint32), np.zeros(part.size)
        course = Course(
            chosen, self._needed, rule.jumps_count, rule.first_only, rule.longest, arrived
        )
        watch = Watch(rule.spacing, np.empty(part.size, np.uint32), np.empty(part.size, np.int64))
        for setting in self._rounds(len(out), rng, seconds):
            if rule.spacing:
                if not look_out(*setting, course, watch, out):
                    raise not_finite(part.model)
            elif part.model.clock.is_poisson:
                race(*setting._replace(clocks=None), course, out)
            elif setting.clocks.kind == TOGETHER:
                race_in_step(*setting, course, out)
            else:
                race(*setting, course, out)
            advance((reached := setting.reached(math.inf)) - done)
            done = reached

    def _rounds(self, rows: int, rng: Stream, seconds: float) -> Iterator[Setting]:
        if self._rule.spacing:
            return self.runner.rounds(rows, rng, seconds, self.runner.laws(rng))
        laws: Laws = {
            EXPONENTIAL: lambda out: rng.standard_exponential(out=out),
            UNIFORM: lambda out: rng.random(out=out),
            NORMAL: lambda out: rng.standard_normal(out=out),
        }
        if not (clock := self.runner.part.model.clock).is_poisson:
            laws |= laws_of_resets(clock, rng)
        if not self.is_released:
            return self.runner.rounds(rows, rng, seconds, laws)
        size = self.runner.part.size
        supply = Supply(laws, _RELEASED + 4 * MOST_USED * size, MOST_USED * (size + 3))
        return self.runner.supplied(rows, rng, supply, _RELEASED, 0)
