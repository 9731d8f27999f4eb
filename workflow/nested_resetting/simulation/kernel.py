"""The forward process, event by event.

Random numbers are drawn for a whole block before any particle moves, so the loop that moves them
makes no calls and keeps its variables in registers. Unsigned indices spare Numba the
test for negative ones.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nested_resetting.simulation.compiled import compiled
from nested_resetting.validation import Floats

Indices = NDArray[np.uint32]


@compiled
def total(values: Floats) -> float:
    summed = 0.0
    for k in range(len(values)):
        summed += values[k]
    return summed


@compiled
def evolve(
    position: Floats,
    updated: Floats,
    variance_per_tick: Floats,
    copier: Indices,
    copied: Indices,
    waits: Floats,
    ticks_per_step: float,
    edges: Indices,
    kicks: Floats,
    draws: Floats,
    noise: Floats | None,
    landings: Floats | None,
    samples: Floats,
) -> None:
    """Apply the resets in order, and write all positions to `samples` after each whole step.

    A particle is brought up to date, by one Gaussian increment, only when it is copied or sampled.
    The source is one more particle, which does not diffuse and takes a new draw after each use.
    `waits` come before each reset, and the last one never ends.

    If copies are noisy, `noise` has each miss, and a normal that moves the copier before it jumps.
    That is replaced by its distance from the copied particle. What is None is compiled away.
    """
    size, steps = samples.shape
    source, one = np.uint64(size), np.uint64(1)
    event = drawn = np.uint64(0)
    tick = waits[0]
    for step in range(steps):
        now = (step + 1) * ticks_per_step
        while tick <= now:
            i, k = copier[edges[event]], copied[edges[event]]
            position[source] = draws[drawn]
            drawn += np.uint64(k == source)
            x = position[k] + math.sqrt(variance_per_tick[k] * (tick - updated[k])) * kicks[event]
            position[k] = x
            if noise is not None:
                std = math.sqrt(variance_per_tick[i] * (tick - updated[i]))
                noise[1, event] = position[i] + std * noise[1, event] - x
                x += noise[0, event]
            if landings is not None:
                landings[event] = x
            position[i] = x
            updated[k] = updated[i] = tick
            event += one
            tick += waits[event]
        first_kick = np.uint64(len(edges) + step * size)
        for n in range(source):
            position[n] += (
                math.sqrt(variance_per_tick[n] * (now - updated[n])) * kicks[first_kick + n]
            )
            updated[n] = now
        for n in range(source):
            samples[n, step] = position[n]
