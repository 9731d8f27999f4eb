"""The paper's model."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from nested_resetting.model.sources import ORIGIN, Source, check_source
from nested_resetting.model.wiring import FORGOTTEN, Wiring, clean_noise
from nested_resetting.validation import Integers, positive, whole, whole_array

MAX_LENGTH = 10_000_000


@dataclass(frozen=True)
class Chain:
    """The paper's model: Brownian particles, each of which jumps to where its predecessor is.

    Args:
        length: The number of particles, up to 1e7. They count from 1, and particle 1 copies the
            source.
        diffusion: D. A free particle's variance grows by 2 D in each unit of time.
        reset_rate: r, the rate at which each particle jumps.
        source: The law of the fresh draw that a copy of the source gets: a `Point`, `Normal`,
            `Uniform` or `Sites`.
        copy_noise: The standard deviation of a Gaussian by which each copy misses. In the paper it
            is 0.
    """

    length: int
    diffusion: float = 1.0
    reset_rate: float = 1.0
    source: Source = ORIGIN
    copy_noise: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", whole("length", self.length, 1, MAX_LENGTH))
        object.__setattr__(self, "diffusion", positive("diffusion", self.diffusion))
        object.__setattr__(self, "reset_rate", positive("reset_rate", self.reset_rate))
        object.__setattr__(self, "copy_noise", clean_noise(self.copy_noise))
        check_source(self.source)

    @property
    def nodes(self) -> range:
        return range(1, self.length + 1)

    def index(self, n: object) -> int:
        """Where particle `n` stands in arrays."""
        return whole("the particle index", n, 1, self.length) - 1

    def indices(self, n: object) -> Integers:
        return whole_array("the particle index", n, 1, self.length) - 1

    @property
    def wiring(self) -> Wiring:
        particles = np.arange(self.length)
        return Wiring(
            copier=particles,
            copied=np.append(self.length, particles[:-1]),
            rate=np.full(self.length, self.reset_rate),
            diffusion=np.full(self.length, self.diffusion),
            copy_noise=self.copy_noise,
        )

    @property
    def decay_length(self) -> float:
        """sqrt(D/r), the paper's 1/alpha: the distance over which the tails fall by a factor e."""
        return math.sqrt(self.diffusion / self.reset_rate)

    @property
    def memory_time(self) -> float:
        """When the start is forgotten: a far quantile of the time taken by N resets in a row.

        A sum of N unit exponentials exceeds N + sqrt(2 N x) + x with probability below exp(-x).
        """
        x = -math.log(FORGOTTEN)
        return (self.length + math.sqrt(2 * self.length * x) + x) / self.reset_rate

    def describe(self) -> dict[str, Any]:
        """Plain data from which the chain can be made again."""
        given = {name: value for name, value in vars(self).items() if value}
        return given | {"source": self.source.describe()}
