"""The random numbers of release 0.1. Files and publications depend on them: do not change this."""

import numpy as np


def first_stream(seed: int, key: tuple[int, ...]) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=key)))
