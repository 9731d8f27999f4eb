"""Two particles of a freely diffusing chain with periodic clocks. This is not in the paper.

The lineage of particle n + j reaches particle n after j uniform ages. It meets the lineage of n
there if their sum is below the age of n, which has the chance 1 / (j + 1)!. Otherwise it stays a
whole period behind, and the two never meet.
"""

import numpy as np
from scipy.special import gammaln

from nested_resetting.model import Chain
from nested_resetting.validation import Floats, Integers


def log_covariances(chain: Chain, n: Integers, m: Integers) -> Floats:
    """log c, where a point source gives c(n, n + j) = (D/r) ((n - 1) / (j + 1)! + 2 / (j + 2)!)."""
    first, j = np.minimum(n, m), np.abs(m - n)
    diffused = chain.diffusion / chain.reset_rate * (first - 1 + 2 / (j + 2))
    return np.log(chain.source.variance + first * chain.copy_noise**2 + diffused) - gammaln(j + 2)


def covariance_matrix(chain: Chain) -> Floats:
    matrix, particles = np.empty((chain.length, chain.length)), np.arange(1, chain.length + 1)
    for row, n in zip(matrix, particles, strict=True):
        row[:] = np.exp(log_covariances(chain, np.array(n), particles))
    return matrix
