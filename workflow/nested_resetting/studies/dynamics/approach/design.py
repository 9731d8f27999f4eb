"""What the simulation of the approach and its tables agree on: the model and the sample sizes."""

import numpy as np

from nested_resetting.measurement.grid import BATCHES
from nested_resetting.model import Chain, Network
from nested_resetting.validation import Integers

STEADY_SHARE = 4  # draws of the steady state for each realisation from the start; they cost less


def model_of(chain: Chain, rates: list[float]) -> Network:
    """The chain with these rates, and with the D and the source of `chain`."""
    return Network.chain(rates, chain.diffusion, chain.source)


def shown_particles(length: int) -> Integers:
    return np.unique([1, *(max(1, length // part) for part in (4, 2, 1))])


def trials_in_a_batch(draws: int) -> int:
    return max(2, draws // BATCHES)
