"""Exact draws of the steady state of the paper's model, with one Gaussian for each branch."""

from functools import partial

import numpy as np

from nested_resetting.measurement import work
from nested_resetting.model import Model, Source
from nested_resetting.simulation.compiled.backward_kernel import (
    DRAW,
    HOP,
    NORMAL,
    ROW,
    Forest,
    grow,
)
from nested_resetting.simulation.shared.long_calls import (
    Advance,
    pieces,
    require_room,
    share_out,
)
from nested_resetting.simulation.shared.routes import Routes, routes_of
from nested_resetting.simulation.shared.streams import Purpose, Stream, stream
from nested_resetting.validation import Floats, Integers

_HOPS = 2**14  # the number of hops for which random numbers are drawn at once


def steady_draws(
    model: Model, chosen: Integers, size: int, seed: int, cores: int, bar: bool
) -> Floats:
    """Draw the steady-state positions of the chosen nodes, as [draw, node]."""
    starts, column = np.unique(chosen, return_inverse=True)
    each, advice = work.of_draw(model, starts), "ask for fewer rows"
    if each > 1:
        advice += f" (a lineage makes about {each / work.HOP:.1g} hops)"
    require_room(
        f"a sample of {size:,} rows for {len(chosen):,} particles",
        seconds=size * each,
        size=8.0 * size * len(chosen),
        cores=max(1, min(cores, size)),
        advice=advice,
    )
    out, routes = np.empty((size, len(starts))), routes_of(model.wiring, starts)

    def fill(number: int, rows: slice, advance: Advance) -> None:
        rng = stream(seed, Purpose.SAMPLE, len(model.nodes), number)
        Sampler(routes, model.source, rng).fill(out[rows], advance)
        if model.source.centre:
            out[rows] += model.source.centre

    share_out([partial(fill, *piece) for piece in enumerate(pieces(size))], size, cores, bar)
    return out if np.array_equal(starts, chosen) else out[:, column]


class Sampler:
    """Draws the steady state, and supplies the backward kernel with random numbers.

    The positions are measured from the source's mean.
    """

    def __init__(self, routes: Routes, source: Source, rng: Stream) -> None:
        self._routes, self._source, self._rng = routes, source, rng
        self._size = size = len(routes.starts)
        self._waits, self._uniforms = np.empty(_HOPS), np.empty(2 * _HOPS)
        self._normals, self._draws = np.empty(_HOPS + 4 * size), np.empty(0)
        self._forest = Forest(
            counts=np.array([0, 0, 0, _HOPS, len(self._normals), 0]),
            clock=np.zeros(2),
            node=np.empty(size, np.int32),
            branch=np.empty(size, np.int32),
            arrival=np.empty((size, 2)),
            occupant=np.full(len(routes.totals), -1, np.int32),
            sums=np.zeros(2 << (size - 1).bit_length()),
            parent=np.empty(2 * size, np.int32),
            value=np.empty(2 * size),
        )

    def fill(self, out: Floats, advance: Advance) -> None:
        counts, rng = self._forest.counts, self._rng
        counts[ROW] = 0
        while (before := counts[ROW]) < len(out):
            if counts[HOP] == _HOPS:
                rng.standard_exponential(out=self._waits)
                rng.random(out=self._uniforms)
                counts[HOP] = 0
            if counts[NORMAL] + 2 * self._size > len(self._normals):
                rng.standard_normal(out=self._normals)
                counts[NORMAL] = 0
            if counts[DRAW] + self._size > len(self._draws):
                self._draws, counts[DRAW] = self._source.draw(rng, _HOPS // 2 + 2 * self._size), 0
            numbers = self._waits, self._uniforms, self._normals, self._draws
            grow(self._routes, self._forest, *numbers, out)
            advance(counts[ROW] - before)
