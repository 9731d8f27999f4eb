"""One realisation of the process, which is advanced in time by a block of samples at once."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.model import Source
from nested_resetting.model.wiring import Wiring
from nested_resetting.simulation.compiled import forward_kernel
from nested_resetting.simulation.compiled.edge_sampler import EdgeSampler
from nested_resetting.simulation.shared.streams import Stream
from nested_resetting.validation import Floats

# The order of the random draws depends on these two constants, so changing them would change the
# numbers that a seed gives.
BLOCK_EVENTS = 2**15  # few enough to stay in the processor's cache
_FEWEST_STEPS = 24  # enough for the sums over samples to vectorise


@dataclass(frozen=True, eq=False)
class Block:
    """The samples and resets of one block, with time counted in sampling intervals.

    The next block overwrites these arrays.
    """

    samples: Floats  # [particle, step], taken at the times 1, 2, ...
    waits: Floats
    ticks_per_step: float
    edges: forward_kernel.Indices
    landings: Any  # [reset]: the position after each jump, or None if it was not asked for
    # [2, reset]: the copier's distance from the copied particle after and before each jump; None if
    # copies are exact.
    noise: Any

    @property
    def times(self) -> Floats:
        """The time of each reset since the start of the block, in sampling intervals."""
        return np.cumsum(self.waits[:-1]) / self.ticks_per_step


class Process:
    """A realisation in progress. All particles start at 0, and the source's mean is at `shift`."""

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
        """Advance by `steps` intervals, and sample all particles at the end of each interval.

        The number n of resets is drawn first, from a Poisson distribution. Their times are then n
        sorted uniform numbers, obtained as the partial sums of n + 1 exponentials over their total.
        """
        rng, size = self.rng, self.wiring.size
        count = int(rng.poisson(self.total_rate * interval * steps))
        waits, kicks = self._buffer("waits", count + 1), self._buffer("kicks", count + steps * size)
        rng.standard_exponential(out=waits[:-1])
        rng.standard_normal(out=kicks)
        rng.standard_exponential(out=waits[-1:])
        per_step, waits[-1] = forward_kernel.total(waits) / steps, 1e300
        edges, spare = self._buffer("edges", count, np.uint32), self._buffer("spare", count)
        draws = self.source.draw(rng, self._edge_sampler.fill(rng, edges, scratch=spare) + 1)
        samples = self._buffer("samples", steps * size).reshape(size, steps)
        block = Block(
            samples, waits, per_step, edges, spare if landings else None, self._noise(count)
        )
        forward_kernel.evolve(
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
        """Advance by any number of steps, and yield the results in blocks of bounded size."""
        work = max(self.wiring.size, self.total_rate * interval)
        # The steps in a block are an odd multiple of 8, so that the rows of samples fill whole
        # cache lines and do not compete for the same lines.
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
        """A work array that is reused from block to block, since new arrays cost page faults."""
        if name not in self._buffers or len(self._buffers[name]) < size:
            self._buffers[name] = np.empty(size + size // 8, dtype)
        return self._buffers[name][:size]
