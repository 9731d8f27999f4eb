"""Sample first-passage times: the time at which each particle first reaches a target."""

import math
from functools import partial

import numpy as np

from nested_resetting.measurement import work
from nested_resetting.model import Model, Nodes
from nested_resetting.simulation.arrivals import Watch, arrival_times
from nested_resetting.simulation.chosen_nodes import chosen_indices
from nested_resetting.simulation.long_calls import (
    Advance,
    clean_cores,
    pieces,
    require_room,
    share_out,
)
from nested_resetting.simulation.passage_kernel import (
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
from nested_resetting.simulation.streams import Purpose, Stream, clean_seed, stream
from nested_resetting.validation import Floats, Integers, finite, flag, positive, whole

_AT_ONCE = 2**14  # how many random numbers of each kind are drawn at once


def first_passage(
    model: Model,
    target: float,
    trials: int,
    seed: int,
    jumps_count: bool = True,
    *,
    interval: float | None = None,
    nodes: Nodes = None,
    max_time: float = math.inf,
    cores: int | None = None,
    progress: bool = False,
) -> Floats:
    """Sample the time at which each particle is first at or beyond a target.

    All particles start at the source's mean.

    Args:
        model: A `Chain` or a `Network`.
        target: The target's position.
        trials: The number of independent trials.
        seed: A whole number from 0 to 2**63 - 1. The same seed gives the same numbers.
        jumps_count: Whether a jump past the target counts. If not, the particle must diffuse
            onto the target.
        interval: If given, positions are compared with the target only at this spacing in time,
            so passages are detected late. A trap, a Lévy flight and your own motion need an
            interval. Without one, the times are exact. If the motion's state has components, the
            first component is compared with the target.
        nodes: The nodes that are wanted, in this order; by default, all. A trial ends when
            all of these nodes have arrived.
        max_time: The time at which a trial is cut off. A node that has not arrived gets inf.
        cores: How many cores to use at most; by default, all. The numbers do not depend on it.
        progress: Whether to show a progress bar.

    Returns:
        The times, as [trial, node].

    >>> from nested_resetting import Chain
    >>> first_passage(Chain(3), 1.0, 1000, seed=1).shape
    (1000, 3)
    """
    chosen, trials = chosen_indices(model, nodes), whole("trials", trials, 0, 10**18)
    distance = finite("target", target) - model.source.centre
    jumps_count = flag("jumps_count", jumps_count)
    longest = math.inf if max_time in (None, math.inf) else positive("max_time", max_time)
    seed, cores = clean_seed(seed), clean_cores(cores)
    if interval is not None or not model.dynamics.is_papers:
        spacing = 0.0 if interval is None else positive("interval", interval)
        watch = Watch(float(target), jumps_count, spacing, longest)
        return arrival_times(model, chosen, watch, trials, seed, cores, progress)
    each = work.of_passage(model, chosen, distance, jumps_count, longest)
    require_room(
        f"{trials:,} first passages to the target {target:g}",
        seconds=trials * each if trials else 0,
        size=8.0 * trials * len(chosen),
        cores=max(1, min(cores, trials)),
        advice="ask for fewer trials or a nearer target, or set max_time or nodes",
    )
    out = np.zeros((trials, len(chosen)))
    racer = Racer(model, distance, jumps_count, longest, chosen)

    def fill(number: int, rows: slice, advance: Advance) -> None:
        racer.fill(out[rows], stream(seed, Purpose.PASSAGE, len(model.nodes), number), advance)

    if distance:
        share_out(
            [partial(fill, *each) for each in enumerate(pieces(trials))], trials, cores, progress
        )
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
        order = np.argsort(wiring.copier, kind="stable")
        copier, copied = wiring.copier[order], wiring.copied[order]
        self._course = Course(
            copier=copier,
            copied=copied,
            bounds=np.cumsum(wiring.rate[order]),
            needed=_needed(copier, copied % wiring.size),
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


def _needed(copier: np.ndarray, copied: np.ndarray) -> np.ndarray:
    """For each node n, how many of the first edges must be simulated to follow nodes 0 to n.

    Once all later nodes have arrived, a later node matters only if it is upstream of an earlier
    one.
    """
    nodes = np.arange(copier[-1] + 1)
    ends = np.searchsorted(copier, nodes, side="right")
    closed = np.flatnonzero(np.maximum.accumulate(copied)[ends - 1] <= nodes)
    return ends[closed[np.searchsorted(closed, nodes)]]
