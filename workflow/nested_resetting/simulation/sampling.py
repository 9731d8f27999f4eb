"""Independent draws of the positions: in the steady state, or at given times after the start."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement import work
from nested_resetting.model import Model, Nodes, Source
from nested_resetting.model.wiring import Wiring
from nested_resetting.simulation.ancestry import steady_draws
from nested_resetting.simulation.backward_kernel import DRAW, HOP, NORMAL, ROW, Forest, Routes, grow
from nested_resetting.simulation.chosen_nodes import chosen_indices
from nested_resetting.simulation.edge_sampler import alias_table
from nested_resetting.simulation.long_calls import (
    Advance,
    clean_cores,
    pieces,
    require_room,
    share_out,
)
from nested_resetting.simulation.realisations import draws_at
from nested_resetting.simulation.streams import Purpose, Stream, clean_seed, stream
from nested_resetting.validation import Floats, Integers, finite_array, non_negative, whole

_HOPS = 2**14  # the number of hops for which random numbers are drawn at once


def sample(
    model: Model,
    size: int,
    seed: int,
    *,
    time: ArrayLike | None = None,
    nodes: Nodes = None,
    cores: int | None = None,
    progress: bool = False,
) -> Floats:
    """Independent, exact draws of the positions, for any motion and clock.

    Args:
        model: A `Chain` or a `Network`.
        size: The number of draws.
        seed: A whole number from 0 to 2**63 - 1. The same seed gives the same numbers.
        time: The time since all particles started at the source's mean, or a list of such
            times. By default, the draws are from the steady state.
        nodes: The nodes that are wanted, in this order; by default, all. In the steady state only
            their lineages are followed, so a few can be drawn from a network of any size.
        cores: How many cores to use at most; by default, all. The numbers do not depend on it.
        progress: Whether to show a progress bar.

    Returns:
        The positions, as [draw, node]. For a list of times they are [draw, time, node], and each
        draw is one realisation. If the motion's state has components, they form a last axis.

    >>> from nested_resetting import Chain
    >>> sample(Chain(3), 1000, seed=1).shape
    (1000, 3)
    >>> sample(Chain(3), 1000, seed=1, time=[0.5, 2.0]).shape
    (1000, 2, 3)
    """
    chosen, size = chosen_indices(model, nodes), whole("size", size, 0, 10**18)
    seed, cores = clean_seed(seed), clean_cores(cores)
    if time is not None:
        if (times := finite_array("time", time, non_negative)).ndim > 1:
            raise InputError(f"time must be a number or a list of numbers, got {shown(time)}")
        draws = draws_at(model, chosen, times.ravel(), size, seed, cores, progress)
        return draws if times.ndim else draws[:, 0]
    if model.dynamics.is_papers:
        return _of_free_diffusion(model, chosen, size, seed, cores, progress)
    routes = routes_of(model.wiring, np.unique(chosen))
    return steady_draws(model, routes, chosen, size, seed, cores, progress)


def _of_free_diffusion(
    model: Model, chosen: Integers, size: int, seed: int, cores: int, progress: bool
) -> Floats:
    """Draw the steady state of free diffusion with the Poisson clock.

    This case has a faster kernel of its own, which needs only one Gaussian for each branch.
    """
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

    share_out([partial(fill, *piece) for piece in enumerate(pieces(size))], size, cores, progress)
    return out if np.array_equal(starts, chosen) else out[:, column]


def routes_of(wiring: Wiring, starts: Integers | None = None) -> Routes:
    """The edges in the form that the backward kernel needs.

    `starts` holds the distinct nodes to draw. By default, all nodes are drawn.
    """
    order = np.argsort(wiring.copier, kind="stable")
    first = np.searchsorted(wiring.copier[order], np.arange(wiring.size + 1))
    rates, copied, totals = wiring.rate[order], wiring.copied[order], wiring.total_rates
    keep, ahead = np.ones(len(order)), np.column_stack([copied, copied]).astype(np.int32)
    unequal = np.minimum.reduceat(rates, first[:-1]) < np.maximum.reduceat(rates, first[:-1])
    for node in np.flatnonzero(unequal):
        own = slice(first[node], first[node + 1])
        keep[own], alias = alias_table(rates[own])
        ahead[own, 1] = copied[own][alias]
    two_d, noise, equal = 2 * wiring.diffusion, wiring.copy_noise**2, not np.ptp(totals)
    drawn = np.arange(wiring.size, dtype=np.int32) if starts is None else starts.astype(np.int32)
    return Routes(first.astype(np.int32), keep, ahead, totals, two_d, noise, equal, drawn)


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
