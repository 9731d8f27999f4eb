"""Exact first-passage times of the paper's model."""

import math
from functools import partial

import numpy as np

from nested_resetting.measurement import work
from nested_resetting.model import Model
from nested_resetting.simulation.compiled.passage_kernel import (
    DRAW,
    EXPONENTIAL,
    MOST_USED,
    NORMAL,
    ROW,
    UNIFORM,
    Course,
    Trial,
    race,
)
from nested_resetting.simulation.shared.long_calls import (
    Advance,
    pieces,
    require_room,
    share_out,
)
from nested_resetting.simulation.shared.passage_rule import PassageRule
from nested_resetting.simulation.shared.sorted_edges import SortedEdges
from nested_resetting.simulation.shared.streams import Purpose, Stream, stream
from nested_resetting.validation import Floats, Integers

_AT_ONCE = 2**14  # how many random numbers of each kind are drawn at once


def passage_times(
    model: Model, chosen: Integers, rule: PassageRule, trials: int, seed: int, cores: int, bar: bool
) -> Floats:
    """The first passages of the chosen nodes, as [trial, node]. The rule must have no spacing."""
    distance = rule.target - model.source.centre
    each = work.of_passage(model, chosen, distance, rule.jumps_count, rule.longest)
    require_room(
        f"{trials:,} first passages to the target {rule.target:g}",
        seconds=trials * each if trials else 0,
        size=8.0 * trials * len(chosen),
        cores=max(1, min(cores, trials)),
        advice="ask for fewer trials or a nearer target, or set max_time or nodes",
    )
    out = np.zeros((trials, len(chosen)))
    racer = Racer(model, distance, rule.jumps_count, rule.longest, chosen)

    def fill(number: int, rows: slice, advance: Advance) -> None:
        racer.fill(out[rows], stream(seed, Purpose.PASSAGE, len(model.nodes), number), advance)

    if distance:
        share_out([partial(fill, *each) for each in enumerate(pieces(trials))], trials, cores, bar)
    return out


class Racer:
    """Runs first-passage trials, and supplies the compiled kernel with random numbers.

    If the target lies below the start, all positions are mirrored.
    """

    def __init__(
        self,
        model: Model,
        distance: float,
        jumps_count: bool,
        longest: float = math.inf,
        chosen: Integers | None = None,
    ) -> None:
        wiring, self._source, self._side = model.wiring, model.source, math.copysign(1, distance)
        edges = SortedEdges.of(wiring)
        self._course = Course(
            copier=edges.copier,
            copied=edges.copied,
            bounds=np.cumsum(edges.rate),
            needed=edges.first[edges.nodes_needed],
            equal=not np.ptp(wiring.rate),
            diffusion=wiring.diffusion,
            noise=wiring.copy_noise,
            distance=abs(distance),
            jumps_count=jumps_count,
            longest=longest,
            chosen=np.arange(wiring.size) if chosen is None else chosen,
        )

    def fill(self, out: Floats, rng: Stream, advance: Advance) -> None:
        size = len(self._course.diffusion)
        counts = np.array([0, -1, 0, 0, 0, 0, 0])
        trial = Trial(counts, np.zeros(size + 1), np.zeros(size + 1), np.zeros(size))
        draws = np.empty(0)
        numbers = np.empty((3, _AT_ONCE + 4 * MOST_USED * size))
        counts[EXPONENTIAL : NORMAL + 1] = numbers.shape[1]
        laws = {
            EXPONENTIAL: rng.standard_exponential,
            UNIFORM: rng.random,
            NORMAL: rng.standard_normal,
        }
        while (before := counts[ROW]) < len(out):
            for (kind, law), values in zip(laws.items(), numbers, strict=True):
                law(out=values[: counts[kind]])
                counts[kind] = 0
            if counts[DRAW] == len(draws):
                draws, counts[DRAW] = self._side * self._source.draw(rng, _AT_ONCE), 0
            race(self._course, trial, numbers[0], numbers[1], numbers[2], draws, out)
            advance(counts[ROW] - before)
