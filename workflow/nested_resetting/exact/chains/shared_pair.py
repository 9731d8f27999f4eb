"""The covariances of a freely diffusing chain with a shared Poisson clock.

All lineages hop at once, so no two ever meet, and each ends in a source draw of its own. Different
particles are therefore uncorrelated, although their common ages make them dependent.
"""

import numpy as np

from nested_resetting.exact.chains.chain_particle import variances
from nested_resetting.model import Chain
from nested_resetting.validation import Floats, Integers


def log_covariances(chain: Chain, n: Integers, m: Integers) -> Floats:
    return np.where(n == m, np.log(variances(chain, n)), -np.inf)


def covariance_matrix(chain: Chain) -> Floats:
    return np.diag(variances(chain, np.array(chain.nodes)))
