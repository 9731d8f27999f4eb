"""What stands in for one seed's simulation of a network that would take far too long."""

import numpy as np

from nested_resetting.validation import Floats


def no_draws(reason: str, seed: int) -> dict[str, Floats]:
    """Return no positions. The file records `reason`, which the claims then quote."""
    return {"positions": np.empty((0, 0))}
