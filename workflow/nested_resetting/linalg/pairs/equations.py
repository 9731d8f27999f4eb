"""The equations for the covariances of a network, and the interface of their solvers.

With B = diag(R) - W, the pair equations are (B c + c B^T)_ik = 0 for i != k, and the diagonal of c
is given. A solver is a function `solve(equations, report)` in a file of its own. It returns c, or
raises `Unsolved` if it cannot guarantee an error below 1e-9 sqrt(c_ii c_kk).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats


@dataclass(frozen=True, eq=False)
class PairEquations:
    """The coefficients of the pair equations, which are all that a solver knows of the model.

    Args:
        rates: W, the rates at which nodes copy each other.
        leak: The rate at which each node loses its covariances in any other way: its rate of
            copying the source, plus the strength of a trap. R is the leak plus the node's row of W.
        variances: The diagonal of c. Any positive numbers will do.
    """

    rates: csr_array
    leak: Floats
    variances: Floats

    @property
    def size(self) -> int:
        return len(self.leak)

    @cached_property
    def totals(self) -> Floats:
        """The total rates R: each node's leak plus its row sum of W."""
        return np.asarray(self.rates.sum(axis=1) + self.leak)

    def residual(self, matrix: Floats) -> Floats:
        """The residual -(B c + c B^T) of the matrix c, with the diagonal set to 0.

        It is summed from differences of rows of c, so that fast rates cause no loss of digits.
        """
        rates, flow = self.rates, -self.leak[:, None] * matrix
        for i, (start, end) in enumerate(pairwise(rates.indptr)):
            flow[i] += rates.data[start:end] @ (matrix[rates.indices[start:end]] - matrix[i])
        residual = flow + flow.T
        np.fill_diagonal(residual, 0)
        return residual


Solver = Callable[[PairEquations, Reporter], Floats]
