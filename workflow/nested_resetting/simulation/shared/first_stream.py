"""The random number generator of release 0.1. Stored results depend on it, so do not change it."""

import numpy as np


def first_stream(seed: int, key: tuple[int, ...]) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))
