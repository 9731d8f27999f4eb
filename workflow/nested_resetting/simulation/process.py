"""A running realisation, advanced a block of samples at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.measurement.plan import MAX_SEED
from nested_resetting.measurement.trajectory import Trajectory
from nested_resetting.model import Source
from nested_resetting.model.wiring import Wiring
from nested_resetting.simulation import kernel
from nested_resetting.simulation.compiled import interrupt_deferred
from nested_resetting.simulation.lottery import Lottery
from nested_resetting.validation import Floats, whole

_BLOCK_EVENTS = 2**15  # few enough to stay in the processor's cache
_FEWEST_STEPS = 24  # enough for the sums over samples to vectorise


class Purpose(IntEnum):
    STEADY_STATE = 0
    LINEAGES = 1
    WALKERS = 2
    RELAXATION = 3
    SHIFTED = 4


def stream(seed: int, purpose: Purpose, size: int) -> np.random.Generator:
    """Independent random numbers for each seed, purpose and number of particles."""
    entropy = np.random.SeedSequence(whole("seed", seed, 0, MAX_SEED), spawn_key=(purpose, size))
    return np.random.Generator(np.random.PCG64(entropy))


@dataclass(frozen=True, eq=False)
class Block:
    """Samples and resets, with time counted in intervals. The next block overwrites it."""

    samples: Floats  # [particle, step], taken at the times 1, 2, ...
    ticks: Floats
    ticks_per_step: float
    edges: kernel.Indices
    landings: Floats

    @property
    def times(self) -> Floats:
        """When each reset happened."""
        return self.ticks / self.ticks_per_step


class Process:
    """Particles that start at 0, in coordinates where the source's mean is at `shift`."""

    def __init__(
        self, wiring: Wiring, source: Source, rng: np.random.Generator, shift: float = 0.0
    ) -> None:
        self.wiring, self.source, self.rng = wiring, source, rng
        self._origin = source.centre - shift
        self._position = np.zeros(wiring.size + 1)
        self._ends = wiring.copier.astype(np.uint32), wiring.copied.astype(np.uint32)
        self._two_d = np.append(2 * wiring.diffusion, 0.0)
        self._total_rate = math.fsum(wiring.rate)
        with interrupt_deferred():
            self._held = kernel.hand_over(rng)
        self._lottery = Lottery(wiring)
        self._buffers: dict[str, NDArray[Any]] = {}

    def advance(self, steps: int, interval: float) -> Block:
        """Run on for `steps` intervals, sampling all particles at the end of each."""
        count, size = self.rng.poisson(self._total_rate * interval * steps), self.wiring.size
        ticks, kicks = self._buffer("ticks", count), self._buffer("kicks", count + steps * size)
        per_step = kernel.draw(self._held, ticks, kicks) / steps
        edges, landings = self._buffer("edges", count, np.uint32), self._buffer("landings", count)
        needed = self._lottery.fill(self.rng, edges, scratch=landings)
        draws = self.source.draw(self.rng, needed + 1) - self._origin
        samples = self._buffer("samples", steps * size).reshape(size, steps)
        spread = self._two_d * (interval / per_step)
        kernel.evolve(
            self._position,
            spread,
            *self._ends,
            ticks,
            per_step,
            edges,
            kicks,
            draws,
            landings,
            samples,
        )
        return Block(samples, ticks, per_step, edges, landings)

    def blocks(self, steps: int, interval: float) -> Iterator[Block]:
        """Cover any number of steps in bounded memory, returning to Python after each block."""
        work = max(self.wiring.size, self._total_rate * interval)
        # An odd multiple of 8: rows fill whole cache lines, and do not compete for the same ones.
        most = 8 * (max(_FEWEST_STEPS, int(_BLOCK_EVENTS / work)) // 8 | 1)
        with interrupt_deferred() as let_through:
            for done in range(0, steps, most):
                let_through()
                yield self.advance(min(most, steps - done), interval)

    def record(self, steps: int, interval: float, particles: int) -> Trajectory:
        """Run on, keeping the samples and the resets of the first few particles."""
        size, origin = self.wiring.size, self._origin
        particles = min(particles, size)
        positions, resets, done = [self._position[:particles, None].copy()], [], 0
        for block in self.blocks(steps, interval):
            kept = self.wiring.copier[block.edges] < particles
            positions.append(block.samples[:particles].copy())
            resets.append((done + block.times[kept], block.edges[kept], block.landings[kept]))
            done += block.samples.shape[1]
        times, edges, landings = map(np.concatenate, zip(*resets, strict=True))
        return Trajectory(
            times=interval * np.arange(steps + 1.0),
            positions=origin + np.hstack(positions),
            reset_times=interval * times,
            copier=self.wiring.copier[edges] + 1,
            copied=(self.wiring.copied[edges] + 1) % (size + 1),
            landings=origin + landings,
        )

    def _buffer(self, name: str, size: int, dtype: type = np.float64) -> NDArray[Any]:
        """Fresh arrays for each block would cost page faults."""
        if name not in self._buffers or len(self._buffers[name]) < size:
            self._buffers[name] = np.empty(size + size // 8, dtype)
        return self._buffers[name][:size]
