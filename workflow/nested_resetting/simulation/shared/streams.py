"""Random numbers: an independent stream for each seed, purpose and piece of work."""

import hashlib
from enum import IntEnum
from functools import cached_property
from typing import Any, TypeAlias, cast

import numpy as np
import randompack

from nested_resetting.measurement.experiment import MAX_SEED
from nested_resetting.validation import Floats, whole

Seed: TypeAlias = int | tuple[int, ...]


class AnyPurpose(IntEnum):
    """The number that tells the random numbers of one use from those of any other.

    A study that draws from these streams lists its own uses in a subclass. A test checks that no
    two subclasses share a number.
    """


class Purpose(AnyPurpose):
    """The library's uses of random numbers. The numbers of a seed depend on these values."""

    STEADY_STATE = 0
    SAMPLE = 5
    TRAJECTORY = 6
    PASSAGE = 7
    BACKWARD = 8
    ANCESTRY = 20
    FROM_THE_START = 21
    BACK_TO_THE_START = 22


class Stream:
    """randompack's generator xoshiro256++, with the method names of NumPy's `Generator`.

    It runs eight SIMD lanes on every processor, and its bit-exact mode avoids the system's log and
    exp. A seed therefore gives the same numbers on every machine.
    """

    def __init__(self, seed: int, key: tuple[int, ...]) -> None:
        self._rng = randompack.Rng("x256++simd", bitexact=True)
        self._rng.seed(0, spawn_key=[*divmod(seed, 2**32), len(key), *key])
        self._seed, self._key = seed, key

    def __getattr__(self, law: str) -> Any:
        """Any other distribution, such as Poisson's, comes from a generator of NumPy's."""
        if law.startswith("_"):
            raise AttributeError(law)
        return getattr(self._numpys, law)

    @cached_property
    def _numpys(self) -> np.random.Generator:
        sequence = np.random.SeedSequence(self._seed, spawn_key=(*self._key, 2**32 - 1))
        return np.random.Generator(np.random.PCG64(sequence))

    @property
    def as_generator(self) -> np.random.Generator:
        """This stream, for code that is written for NumPy's `Generator`."""
        return cast(np.random.Generator, self)

    def standard_gamma(self, shape: float, size: int) -> Floats:
        return self._filled("gamma", size, None, shape=shape)

    def standard_normal(self, size: int = 0, out: Floats | None = None) -> Floats:
        return self._filled("normal", size, out)

    def standard_exponential(self, size: int = 0, out: Floats | None = None) -> Floats:
        return self._filled("exp", size, out)

    def random(self, size: int = 0, out: Floats | None = None) -> Floats:
        return self._filled("unif", size, out)

    def _filled(self, law: str, size: int, out: Floats | None, **parameters: float) -> Floats:
        out = np.empty(size) if out is None else out
        if out.size:
            getattr(self._rng, law)(out=out, **parameters)
        return out


def stream(seed: int, purpose: AnyPurpose, *key: int) -> Stream:
    """The random number generator for one seed, purpose and piece of work.

    `key` is the number of particles, followed by any numbers that tell pieces of work apart.
    """
    return Stream(clean_seed(seed), (int(purpose), *key))


def numpy_stream(seed: int, purpose: AnyPurpose, *key: int) -> np.random.Generator:
    """A NumPy `Generator` for one seed, purpose and piece of work, as `stream` describes.

    The general engine uses it, since a motion may need any distribution.
    """
    sequence = np.random.SeedSequence(clean_seed(seed), spawn_key=(int(purpose), *key))
    return np.random.Generator(np.random.SFC64(sequence))  # SFC64 is NumPy's fastest generator


def clean_seed(seed: object) -> int:
    """The seed as one whole number. For a tuple, that is a digest of its numbers."""
    if not isinstance(seed, tuple) or not seed:
        return whole("seed", seed, 0, MAX_SEED)
    parts = [whole("each number of a seed", part, 0, MAX_SEED) for part in seed]
    return int.from_bytes(hashlib.sha256(repr(parts).encode()).digest()[:8]) & MAX_SEED
