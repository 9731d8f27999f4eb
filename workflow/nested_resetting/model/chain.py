"""The paper's model: a chain of particles, each of which resets to its predecessor."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, native, shown
from nested_resetting.model.clocks import Clock
from nested_resetting.model.kinetics import FREE, POISSON, WHOLE_WAY, Kinetics
from nested_resetting.model.sources import Source, check_source
from nested_resetting.model.sources.point import ORIGIN
from nested_resetting.model.wiring import FORGOTTEN, Wiring, clean_noise
from nested_resetting.validation import Integers, positive, whole, whole_array

MAX_LENGTH = 10_000_000
_PAPERS_FIELDS = ("length", "diffusion", "reset_rate", "source", "copy_noise")


@dataclass(frozen=True, repr=False)
class Chain:
    """The paper's model: Brownian particles, each of which jumps to where its predecessor is.

    Args:
        length: The number of particles, up to 1e7 for exact results and 100,000 for simulations.
            They count from 1, and particle 1 copies the source.
        diffusion: D, so that a free particle's variance grows by 2 D in each unit of time.
        reset_rate: r, the rate at which each particle jumps.
        source: The distribution P_0 from which particle 1 draws a new position at each reset, such
            as a `Point` or a `Normal`.
        copy_noise: The standard deviation of the Gaussian error that each copy adds. The paper
            has exact copies, which is the default.
        motion: How particles move between resets, such as a `Brownian`, or your own
            object with the method `step(state, dt, rng)`. By default they diffuse freely.
        clock: When particles reset, such as a `Gamma` or a `Periodic`. By default the resets are a
            Poisson process. With a `Shared` clock, all particles reset together.
        jump: Where a reset lands, such as a `Partial`, or your own object with the method
            `land(own, other, rng)`. By default a particle lands on the state that it copies.

    >>> from nested_resetting import Chain, exact
    >>> exact.variance(Chain(3, diffusion=0.5, reset_rate=2), [1, 2, 3])
    array([0.5, 1. , 1.5])
    """

    length: int
    diffusion: float = 1.0
    reset_rate: float = 1.0
    source: Source = ORIGIN
    copy_noise: float = 0.0
    _: KW_ONLY
    motion: Any = FREE
    clock: Clock = POISSON
    jump: Any = WHOLE_WAY

    def __post_init__(self) -> None:
        for name in ("diffusion", "reset_rate"):
            _require_one_value(name, getattr(self, name))
        object.__setattr__(self, "length", whole("length", self.length, 1, MAX_LENGTH))
        object.__setattr__(self, "diffusion", positive("diffusion", self.diffusion))
        object.__setattr__(self, "reset_rate", positive("reset_rate", self.reset_rate))
        object.__setattr__(self, "copy_noise", clean_noise(self.copy_noise))
        if isinstance(self.source, Mapping):
            raise InputError("a Chain has one source, such as Point(0); a Network may have several")
        check_source(self.source)
        self.kinetics.check_diffusion(self.diffusion)

    def __repr__(self) -> str:
        names = (*_PAPERS_FIELDS, *self.kinetics.changes)
        return f"Chain({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    @property
    def kinetics(self) -> Kinetics:
        return Kinetics.of(self.motion, self.clock, self.jump)

    @property
    def nodes(self) -> range:
        return range(1, self.length + 1)

    def index(self, n: object) -> int:
        """The index of particle `n` in arrays, which is n - 1."""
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
    def moments_finite_below(self) -> float:
        """The order from which the moments of a position are infinite; inf if all are finite.

        It is 0 if the motion or the jump does not tell, as your own does not.
        """
        return self.kinetics.moments_finite_below

    @property
    def memory_time(self) -> float:
        """The mixing time, after which the chain has forgotten its initial positions.

        The last particle forgets the start after N resets in a row, which take an Erlang(N, r)
        time. That time exceeds (N + sqrt(2 N x) + x) / r with a probability below exp(-x), and here
        exp(-x) = 1e-9. The bound holds only for the Poisson clock. With `Partial(f)`, the start
        keeps a mean weight below 1e-9 after 1/f times as long. A Lévy flight of an index below 1
        then needs 1/alpha times as long again.
        """
        rate, x = self.kinetics.forgetting("memory_time") * self.reset_rate, -math.log(FORGOTTEN)
        return (self.length + math.sqrt(2 * self.length * x) + x) / rate

    def describe(self) -> dict[str, Any]:
        """The chain as plain data, from which `model_from` rebuilds it."""
        given = {name: value for name in _PAPERS_FIELDS if (value := getattr(self, name))}
        return given | {"source": self.source.describe()} | self.kinetics.describe()


def _require_one_value(name: str, value: object) -> None:
    if isinstance(native(value), Iterable) and not isinstance(value, str | bytes):
        raise InputError(
            f"{name} must be one number for the whole chain, got {shown(value)}. For particles "
            "that differ, use Network.chain, as in Network.chain([1.0, 0.5], diffusion=[1.0, 3.0])"
        )
