"""The compiled inner loop that simulates the process forward in time, one reset after another.

The random numbers for a whole block are drawn before any particle moves. The loop that moves the
particles therefore makes no calls, and keeps its variables in registers. Indices are unsigned,
which spares Numba the test for negative indices.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nested_resetting.simulation.shared.compiling import compiled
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
    """Apply the resets in order, and write all positions to `samples` after each sampling step.

    A particle's position is updated, by one Gaussian increment, only when the particle is copied or
    sampled. The source counts as one more particle, which does not diffuse and takes a new value
    from `draws` after each use. `waits` holds the waiting time before each reset, followed by one
    that is practically infinite.

    If copies are noisy, noise[0] holds the error of each copy, and noise[1] holds a standard normal
    number that moves the copier up to the moment of its jump. On return, noise[1] holds the
    copier's distance from the copied particle just before the jump. If `noise` or `landings` is
    None, Numba compiles the code for it away.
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
