"""The pair equations of a network without cycles, solved in one sweep from upstream.

The sweep only adds, so every covariance keeps all its digits.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.blas import dtbsv
from scipy.sparse import csr_array, tril

from nested_resetting.linalg.graphs import upstream_first
from nested_resetting.linalg.pairs.equations import PairEquations
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats, Integers

# A function that gives c_ii from the node i and the sums of W_ij c_jj and of W_ij c_ij over j.
Variance = Callable[[int, float, float], float]


def solve(equations: PairEquations, report: Reporter) -> Floats:
    edges = equations.rates.tocoo()
    order = upstream_first(edges.row, edges.col, equations.size)
    return Sweep(equations.rates, equations.totals, order).solve(np.diag(equations.variances))


class Sweep:
    """Solves (R_i + R_k) c_ik - (W c)_ik - (W c)_ki = gain_ik, with a given diagonal of c.

    Only the edges to nodes that come earlier in `order` are used, which are all edges if the
    network has no cycles. Row i of c then follows from the earlier rows, by a banded triangular
    solve.
    """

    def __init__(self, rates: csr_array, totals: Floats, order: Integers) -> None:
        self._order, self._back = np.ix_(order, order), np.ix_(*2 * [np.argsort(order)])
        self._rates, self._totals = csr_array(tril(rates[order][:, order])), totals[order]
        edges = self._rates.tocoo()
        self._width = int((edges.row - edges.col).max(initial=0))
        self._band = np.zeros((self._width + 1, len(totals)), order="F")
        self._band[self._width + edges.col - edges.row, edges.row] = -edges.data

    def solve(self, gain: Floats, variance: Variance | None = None) -> Floats:
        """The solution c. The diagonal of `gain` holds that of c, unless `variance` computes it."""
        matrix, rates, band = gain[self._order], self._rates, self._band
        del gain  # so that no more than two matrices are held at a time
        for i, node in enumerate(self._order[1][0].tolist()):
            edges = slice(rates.indptr[i], rates.indptr[i + 1])
            weights, copied = rates.data[edges], rates.indices[edges]
            if i:
                known = matrix[i, :i] + weights @ matrix[copied, :i]
                band[-1, :i] = self._totals[i] + self._totals[:i]
                matrix[i, :i] = matrix[:i, i] = dtbsv(self._width, band[:, :i], known, trans=1)
            if variance:
                sums = weights @ matrix[copied, copied], weights @ matrix[i, copied]
                matrix[i, i] = variance(node, *sums)
        return matrix[self._back]
