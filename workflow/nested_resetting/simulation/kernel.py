"""The forward process, event by event.

Random numbers are drawn for a whole block before any particle moves, so the loop that moves them
makes no calls and keeps its variables in registers. Unsigned indices spare Numba the
test for negative ones.
"""

import math
from collections.abc import Sequence

import numpy as np
from numba.typed import List
from numpy.typing import NDArray

from nested_resetting.simulation.compiled import compiled
from nested_resetting.validation import Floats

Indices = NDArray[np.uint32]


@compiled
def hand_over(rng: np.random.Generator) -> Sequence[np.random.Generator]:
    """Numba takes long to unpack a Generator, so it keeps this one, in a list of its own."""
    held = List()
    held.append(rng)
    return held


@compiled
def draw(held: Sequence[np.random.Generator], ticks: Floats, kicks: Floats) -> float:
    """Fill `kicks` with normals and `ticks` with Poisson arrival times; return the next arrival.

    As fractions of that next arrival, the ticks are sorted uniform times.
    """
    rng, elapsed = held[0], 0.0
    for event in range(len(ticks)):
        elapsed += rng.standard_exponential()
        ticks[event] = elapsed
    for kick in range(len(kicks)):
        kicks[kick] = rng.standard_normal()
    return elapsed + rng.standard_exponential()


@compiled
def evolve(
    position: Floats,
    variance_per_tick: Floats,
    copier: Indices,
    copied: Indices,
    ticks: Floats,
    ticks_per_step: float,
    edges: Indices,
    kicks: Floats,
    draws: Floats,
    landings: Floats,
    samples: Floats,
) -> None:
    """Apply the resets in order, and write all positions to `samples` after each whole step.

    A particle is brought up to date, by one Gaussian increment, only when it is copied or sampled.
    The source is one more particle, which does not diffuse and takes a new draw after each use.
    """
    size, steps = samples.shape
    source, one = np.uint64(size), np.uint64(1)
    updated = np.zeros(size + 1)
    event = drawn = np.uint64(0)
    for step in range(steps):
        now = (step + 1) * ticks_per_step
        while event < np.uint64(len(ticks)) and ticks[event] <= now:
            tick, i, k = ticks[event], copier[edges[event]], copied[edges[event]]
            position[source] = draws[drawn]
            drawn += np.uint64(k == source)
            x = position[k] + math.sqrt(variance_per_tick[k] * (tick - updated[k])) * kicks[event]
            position[k] = position[i] = landings[event] = x
            updated[k] = updated[i] = tick
            event += one
        first_kick = np.uint64(len(ticks) + step * size)
        for n in range(source):
            position[n] += (
                math.sqrt(variance_per_tick[n] * (now - updated[n])) * kicks[first_kick + n]
            )
            updated[n] = now
        for n in range(source):
            samples[n, step] = position[n]
