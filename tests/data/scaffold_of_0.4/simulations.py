"""What one seed simulates. A change to this code, or to what it imports, runs it again."""

import numpy as np

from nested_resetting import Chain
from nested_resetting.simulation import sample


def squared_gaps(chain: Chain, draws: int, seed: int) -> dict[str, np.ndarray]:
    """The squares (x_(n+1) - x_n)^2 in the steady state, as [draw, n - 1].

    A simulation takes `seed`, and returns arrays by name. The seeds are pooled by joining these
    arrays along their first axis, so each row should be an independent trial.
    """
    if chain.length < 2:
        raise ValueError("a gap needs a chain of at least two particles")
    positions = sample(chain, draws, seed, cores=1)  # the workflow gives each job one core
    return {"squares": np.diff(positions, axis=1) ** 2}
