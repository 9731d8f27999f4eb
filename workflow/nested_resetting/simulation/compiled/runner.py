"""Set up a kernel for a linear motion, and supply it with random numbers until it has finished."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nested_resetting.model import Source
from nested_resetting.model.sources_by_node import SourcesByNode
from nested_resetting.simulation.compiled.steps import COUNT, NODES, ROW, Dynamics, Heard, State
from nested_resetting.simulation.shared.edge_table import Edges
from nested_resetting.simulation.shared.linear_motion import Law, kicks, scales
from nested_resetting.simulation.shared.long_calls import Advance, pieces, share_out
from nested_resetting.simulation.shared.part import Part
from nested_resetting.simulation.shared.resets import BATCH, Batch, Clocks, laws_of_resets
from nested_resetting.simulation.shared.streams import Purpose, Stream, stream
from nested_resetting.simulation.shared.supply import DRAW, KICK, NORMAL, Laws, Numbers, Supply
from nested_resetting.validation import Floats

# The numbers of a seed depend on these constants.
_AT_ONCE = 2**15  # random numbers of each kind, which then stay in the processor's cache
_LEAST_PIECE = 0.02  # seconds of work that are worth a stream and a task of their own
# Seconds of work for each number that is drawn ahead, so that few are wasted.
_PER_NUMBER, _PER_FLIGHT = 1e-7, 2e-6


class Setting(NamedTuple):
    """The first arguments of each kernel."""

    dynamics: Dynamics
    edges: Edges
    clocks: Any
    numbers: Numbers
    heard: Heard
    state: State
    batch: Batch

    def reached(self, end: float) -> float:
        """The number of finished rows, and the share of the next one, which ends at this time."""
        row, nodes = self.state.counts[: NODES + 1].tolist()
        return float(row + (self.state.updated[-1] / end if nodes and end else 0))


class Runner:
    """The model in the form that the kernels take.

    Their positions are `side` (x - `origin`), where x is the model's position.
    """

    def __init__(self, part: Part, origin: float = 0.0, side: float = 1.0) -> None:
        self.part, self._origin, self._side, model = part, origin, side, part.model
        kinetics, wiring = model.kinetics, model.wiring
        assert kinetics.motion.equation and kinetics.jump.share_of_the_way
        self._law = law = Law.of(kinetics.motion.equation)
        self._edges, self._clocks = Edges.of(model), Clocks.of(model)
        self._dynamics = Dynamics(
            law._replace(drift=side * (law.drift - law.trap * origin)),
            wiring.diffusion,
            scales(law, wiring.diffusion),
            float(kinetics.jump.share_of_the_way),
            float(wiring.copy_noise),
            side * (part.start - origin),
        ).without_constants()
        self._sources: list[Source] = [model.source]
        self._source_of = np.zeros(part.size, np.uint32)
        if isinstance(model.source, SourcesByNode):
            self._sources = model.source.distinct
            self._source_of = model.source.numbers.astype(np.uint32)

    def in_pieces(
        self,
        fill: Callable[[Floats, Stream, float, Advance], None],
        out: Floats,
        seconds: float,
        seed: int,
        purpose: Purpose,
        cores: int,
        bar: bool,
    ) -> None:
        """Call `fill(rows, rng, seconds, advance)` for pieces of `out`, with their seconds."""
        parts = pieces(len(out), most=seconds / _LEAST_PIECE)

        def task(number: int, advance: Advance) -> None:
            rng = stream(seed, purpose, self.part.key, number)
            fill(out[parts[number]], rng, seconds / len(parts), advance)

        share_out([partial(task, number) for number in range(len(parts))], len(out), cores, bar)

    def laws(self, rng: Stream) -> Laws:
        """The kinds of random number that batches of resets and `steps` take."""
        laws = laws_of_resets(self.part.model.clock, rng)
        laws[KICK] = lambda out: kicks(self._law, rng, out)
        if self._dynamics.noise:
            laws[NORMAL] = lambda out: rng.standard_normal(out=out)
        return laws

    def rounds(self, rows: int, rng: Stream, seconds: float, laws: Laws) -> Iterator[Setting]:
        """Yield a kernel's first arguments with fresh numbers, until it has filled so many rows.

        The kernel may run a start, a batch of resets and a look between two looks at its stock.
        """
        law, batch = self._law, max(BATCH, self.part.size)
        ahead = int(min(_AT_ONCE, seconds / (_PER_NUMBER if law.alpha == 2 else _PER_FLIGHT)))
        spare = 2 * batch + len(self.part.chosen) + 2
        supply = Supply(laws, max(ahead, spare) + spare, spare)
        return self.supplied(rows, rng, supply, ahead, batch)

    def supplied(
        self, rows: int, rng: Stream, supply: Supply, draws: int, spare: int
    ) -> Iterator[Setting]:
        """Do as `rounds` does, with this supply, and with so many draws and so many to spare."""
        size, count = self.part.size, len(self._sources)
        each = max(draws // count, spare) + spare
        firsts = each * np.arange(count, dtype=np.uint32)
        heard = Heard(
            np.empty(count * each), self._source_of, firsts + each, firsts + (each - spare)
        )
        batch, counts = Batch.of(size), np.zeros(COUNT + 1, np.int64)
        before, landings = np.empty((2, len(batch.times)))
        state = State(counts, np.zeros(size), np.zeros(size + 1), before, landings)
        clocks, numbers = self._clocks.copied(), supply.numbers
        setting = Setting(self._dynamics, self._edges, clocks, numbers, heard, state, batch)
        numbers.used[DRAW] = 1
        while counts[ROW] < rows:
            wants_draws = numbers.used[DRAW]
            supply.refill()
            for number in (heard.place >= heard.end).nonzero()[0].tolist() if wants_draws else ():
                source, first = self._sources[number], int(firsts[number])
                drawn = source.centre - self._origin + source.draw(rng, each)
                heard.draws[first : first + each], heard.place[number] = self._side * drawn, first
            yield setting
