"""A running realisation, advanced a block of samples at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.model import Source
from nested_resetting.model.wiring import Wiring
from nested_resetting.simulation import kernel
from nested_resetting.simulation.edge_sampler import EdgeSampler
from nested_resetting.simulation.streams import Stream
from nested_resetting.validation import Floats

# The order of the draws depends on these, and so do the numbers in stored files.
BLOCK_EVENTS = 2**15  # few enough to stay in the processor's cache
_FEWEST_STEPS = 24  # enough for the sums over samples to vectorise


@dataclass(frozen=True, eq=False)
class Block:
    """Samples and resets, with time counted in intervals. The next block overwrites it."""

    samples: Floats  # [particle, step], taken at the times 1, 2, ...
    waits: Floats
    ticks_per_step: float
    edges: kernel.Indices
    landings: Any  # if they were asked for
    noise: Any  # if copies are noisy: [2, reset], the distance from the copied after and before

    @property
    def times(self) -> Floats:
        """When each reset happened."""
        return np.cumsum(self.waits[:-1]) / self.ticks_per_step


class Process:
    """Particles that start at 0, in coordinates where the source's mean is at `shift`."""

    def __init__(self, wiring: Wiring, source: Source, rng: Stream, shift: float = 0.0) -> None:
        self.wiring, self.source, self.rng, self._shift = wiring, source, rng, shift
        self._position = np.zeros(wiring.size + 1)
        self.positions = self._position[:-1]
        self._ends = wiring.copier.astype(np.uint32), wiring.copied.astype(np.uint32)
        self._two_d = np.append(2 * wiring.diffusion, 0.0)
        self.total_rate = math.fsum(wiring.rate.tolist())
        self._edge_sampler = EdgeSampler(wiring)
        self._buffers: dict[str, NDArray[Any]] = {}

    def advance(self, steps: int, interval: float, landings: bool = False) -> Block:
        """Run on for `steps` intervals, sampling all particles at the end of each.

        As fractions of the sum of one more exponential, the running sums of `count` exponentials
        are sorted uniform times.
        """
        rng, size = self.rng, self.wiring.size
        count = int(rng.poisson(self.total_rate * interval * steps))
        waits, kicks = self._buffer("waits", count + 1), self._buffer("kicks", count + steps * size)
        rng.standard_exponential(out=waits[:-1])
        rng.standard_normal(out=kicks)
        rng.standard_exponential(out=waits[-1:])
        per_step, waits[-1] = kernel.total(waits) / steps, 1e300
        edges, spare = self._buffer("edges", count, np.uint32), self._buffer("spare", count)
        draws = self.source.draw(rng, self._edge_sampler.fill(rng, edges, scratch=spare) + 1)
        samples = self._buffer("samples", steps * size).reshape(size, steps)
        block = Block(
            samples, waits, per_step, edges, spare if landings else None, self._noise(count)
        )
        kernel.evolve(
            self._position,
            np.zeros(size + 1),
            self._two_d * (interval / per_step),
            *self._ends,
            waits,
            per_step,
            edges,
            kicks,
            draws + self._shift if self._shift else draws,
            block.noise,
            block.landings,
            samples,
        )
        return block

    def blocks(self, steps: int, interval: float, landings: bool = False) -> Iterator[Block]:
        """Cover any number of steps in bounded memory, returning to Python after each block."""
        work = max(self.wiring.size, self.total_rate * interval)
        # An odd multiple of 8: rows fill whole cache lines, and do not compete for the same ones.
        most = 8 * (max(_FEWEST_STEPS, int(BLOCK_EVENTS / work)) // 8 | 1)
        for done in range(0, steps, most):
            yield self.advance(min(most, steps - done), interval, landings)

    def _noise(self, count: int) -> Floats | None:
        if not self.wiring.copy_noise:
            return None
        noise = self.rng.standard_normal(out=self._buffer("noise", 2 * count)).reshape(2, count)
        noise[0] *= self.wiring.copy_noise
        return noise

    def _buffer(self, name: str, size: int, dtype: type = np.float64) -> NDArray[Any]:
        """Fresh arrays for each block would cost page faults."""
        if name not in self._buffers or len(self._buffers[name]) < size:
            self._buffers[name] = np.empty(size + size // 8, dtype)
        return self._buffers[name][:size]
