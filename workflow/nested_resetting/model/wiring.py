"""The edges and diffusion coefficients of a model as arrays, alike for chains and networks."""

from dataclasses import dataclass

from nested_resetting.linalg.rate_matrix import RateMatrix
from nested_resetting.validation import Floats, non_negative, positive

# After a model's mixing time (`memory_time`), the probability that a particle still depends on the
# initial positions is below this number.
FORGOTTEN = 1e-9


@dataclass(frozen=True, eq=False)
class Wiring(RateMatrix):
    """A model as arrays: node `copier[e]` copies node `copied[e]` at the rate `rate[e]`.

    Nodes count from 0, and the source has the index `size`.
    """

    diffusion: Floats
    copy_noise: float = 0.0

    @property
    def size(self) -> int:
        return len(self.diffusion)


def clean_noise(value: object) -> float:
    return positive("copy_noise", value) if non_negative("copy_noise", value) else 0.0
