"""The time at which a Brownian bridge first crosses a target.

The bridge lasts for the time dt, and its two ends are at the distances a and b from the target.
"""

import math

import numpy as np

from nested_resetting.simulation.shared.compiling import compiled_strictly, inlined
from nested_resetting.validation import Floats


@compiled_strictly
def crossing_shares(
    before: Floats, after: Floats, stretches: Floats, normals: Floats, uniforms: Floats
) -> Floats:
    """Apply `crossing_share` to many paths. A drift does not change a bridge."""
    shares = np.empty(len(before))
    for k in range(len(before)):
        shares[k] = crossing_share(
            abs(before[k]), abs(after[k]), stretches[k], normals[k], uniforms[k]
        )
    return shares


@inlined
def crossing_share(a: float, b: float, stretch: float, normal: float, uniform: float) -> float:
    """Draw the time of the first crossing, as a fraction of dt, for a path that is known to cross.

    `stretch` is D dt. The fraction is w / (1 + w), where w is inverse Gaussian with the mean a/b
    and the shape a^2 / (2 D dt). w is drawn by the method of Michael, Schucany and Haas, in a form
    that avoids cancellation.
    """
    if a * a <= 1e-200 * stretch:  # the path begins at the target, and q below would overflow
        return 0.0
    q = normal * normal * stretch / a
    c = b + q + math.sqrt(q * (q + 2 * b))  # the two candidates for w are a / c and a c / b^2
    late = np.float64(uniform * (b + c) > c)  # a factor, since a branch could not be predicted
    above = a * (late * c + (1 - late))
    return float(above / (above + (late * b * b + (1 - late) * c)))
