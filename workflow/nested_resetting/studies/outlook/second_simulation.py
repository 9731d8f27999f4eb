"""An independent simulation of those results of the outlook that have no formula.

The first simulation finds a passage from the two ends of a free stretch, and this one draws it from
the distribution of the passage time. The first draws maxima backward in time, and this one takes
them from the forward process.
"""

import math
from collections.abc import Sequence

import numpy as np

from nested_resetting.measurement.grid import BATCHES
from nested_resetting.model import Chain
from nested_resetting.simulation.compiled.forward import Process
from nested_resetting.simulation.shared.compiling import compiled_strictly
from nested_resetting.simulation.shared.streams import AnyPurpose, stream
from nested_resetting.studies.outlook import fixed
from nested_resetting.validation import Floats


class Purpose(AnyPurpose):
    SECOND_SIMULATION = 10


def simulate(
    chain_length: int, targets: Sequence[float], trials: int, seed: int
) -> dict[str, Floats]:
    """Means over batches, which the first axis counts. `trials` is that of the first simulation."""
    count = max(1, round(trials / BATCHES))
    return _passages(chain_length, targets, count, seed) | _maxima(count, seed)


def _passages(length: int, targets: Sequence[float], count: int, seed: int) -> dict[str, Floats]:
    rng = np.random.default_rng(
        np.random.SeedSequence(seed, spawn_key=(Purpose.SECOND_SIMULATION,))
    )

    def times(particles: int, target: float, rate: float, share: float) -> Floats:
        """The times, as [batch, trial, particle - 1]. Other rates follow by a change of units."""
        out = np.empty((BATCHES * math.ceil(share * count), particles))
        passage_times(rng, target * math.sqrt(rate), out)
        return out.reshape(BATCHES, -1, particles) / rate

    swept = fixed.SWEPT_LENGTH, fixed.SWEPT_TARGET
    waiting = times(*swept, 1.0, 0.5)
    return {
        "passage": np.stack([times(length, at, 1.0, 0.4).mean(axis=1) for at in targets], axis=1),
        "by_rate": np.stack(
            [times(*swept, r, 0.2).mean(axis=1) for r in fixed.SWEPT_RATES], axis=1
        ),
        "waiting": np.stack([(waiting > t).mean(axis=1) for t in fixed.TAIL_TIMES], axis=-1),
    }


def _maxima(count: int, seed: int) -> dict[str, Floats]:
    """Each batch of the long chain's samples lasts at least a mixing time."""
    chain, binned = Chain(int(fixed.EXTREME_LENGTHS[-1])), fixed.BINNED_LENGTHS
    process = Process(chain.wiring, chain.source, stream(seed, Purpose.SECOND_SIMULATION, 0))
    process.advance(1, chain.memory_time)
    steps = max(count, math.ceil(chain.memory_time))
    maximum = np.zeros((BATCHES, len(fixed.EXTREME_LENGTHS)))
    bins = np.zeros((BATCHES, len(binned), len(fixed.MAXIMUM_EDGES) - 1))
    holders = np.zeros((BATCHES, len(binned), binned[-1]))
    for batch in range(BATCHES):
        x = np.hstack([block.samples.copy() for block in process.blocks(steps, 1.0)])
        largest = np.maximum.accumulate(x)
        maximum[batch] = largest[fixed.EXTREME_LENGTHS - 1].mean(axis=1)
        for row, n in enumerate(binned):
            bins[batch, row] = np.histogram(largest[n - 1], fixed.MAXIMUM_EDGES)[0] / steps
            holders[batch, row, :n] = (x[:n] == largest[n - 1]).mean(axis=1)
    return {"maximum": maximum, "maxima": bins, "holders": holders}


@compiled_strictly
def passage_times(rng: np.random.Generator, target: float, out: Floats) -> None:
    """Fill [trial, particle - 1] for a chain with D = r = 1, where jumps count."""
    length = out.shape[1]
    x, since = np.zeros(length), np.zeros(length)
    for trial in range(len(out)):
        x[:], since[:], out[trial] = 0.0, 0.0, math.inf
        now, moving = 0.0, length  # those behind the last that is awaited no longer matter
        while moving:
            now += rng.standard_exponential() / moving
            jumper = int(rng.random() * moving)
            for n in range(max(jumper - 1, 0), jumper + 1):
                if out[trial, n] == math.inf:
                    x[n], passage = _watched_step(rng, x[n], target, now - since[n])
                    out[trial, n] = since[n] + passage
                elif n < jumper:
                    x[n] += math.sqrt(2 * (now - since[n])) * rng.standard_normal()
                since[n] = now
            x[jumper] = x[jumper - 1] if jumper else 0.0
            if x[jumper] >= target:
                out[trial, jumper] = min(out[trial, jumper], now)
            while moving and out[trial, moving - 1] < math.inf:
                moving -= 1


@compiled_strictly
def _watched_step(
    rng: np.random.Generator, x: float, target: float, time: float
) -> tuple[float, float]:
    """The position after this time, and when it reached the target, or inf.

    A free particle covers a distance a after the time a^2 / (2 Z^2), for a standard normal Z. One
    that has not yet done so has a free particle's density, less that of its mirror image.
    """
    passage = (target - x) ** 2 / (2 * rng.standard_normal() ** 2)
    if passage <= time:
        return target + math.sqrt(2 * (time - passage)) * rng.standard_normal(), passage
    while True:
        end = x + math.sqrt(2 * time) * rng.standard_normal()
        mirrored = ((2 * target - end - x) ** 2 - (end - x) ** 2) / (4 * time)
        if rng.standard_exponential() < mirrored:
            return end, math.inf
