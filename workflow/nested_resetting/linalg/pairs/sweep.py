"""The pair equations of a network without cycles, solved in one sweep from upstream.

The sweep only adds, so every covariance keeps all its digits.
"""

import numpy as np
from scipy.linalg.blas import dtbsv
from scipy.sparse import csr_array, tril

from nested_resetting.linalg.graphs import upstream_first
from nested_resetting.linalg.pairs.equations import PairEquations
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats, Integers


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

    def solve(self, gain: Floats) -> Floats:
        """The solution c. The diagonal of `gain` holds the given diagonal of c."""
        matrix, rates, band = gain[self._order], self._rates, self._band
        for i in range(1, len(matrix)):
            edges = slice(rates.indptr[i], rates.indptr[i + 1])
            known = matrix[i, :i] + rates.data[edges] @ matrix[rates.indices[edges], :i]
            band[-1, :i] = self._totals[i] + self._totals[:i]
            matrix[i, :i] = matrix[:i, i] = dtbsv(self._width, band[:, :i], known, trans=1)
        return matrix[self._back]
