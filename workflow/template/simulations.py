from typing import Any

from nested_resetting import Chain
from nested_resetting.simulation import sample


def simulate(
    length: int, draws: int, seed: int, diffusion: Any, reset_rate: Any, source: Any, motion: Any
) -> Any:
    """One seed's squared gaps, as [draw, n - 1]. tables.py builds the same chain for the theory."""
    assert length >= 2, "a gap needs a chain of at least two particles"
    x = sample(Chain(length, diffusion, reset_rate, source, motion=motion), draws, seed, cores=1)
    return {"squares": (x[:, 1:] - x[:, :-1]) ** 2}
