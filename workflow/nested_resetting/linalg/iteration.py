"""Solve the equations of a random walk on a large network, with a bound on the error.

The equations are B x = b, where B = diag(R) - W. B^-1 has no negative entry. So if b is positive
and the residual is at most r b at every node, every x_i has a relative error of at most r. An
approximate solver, either BiCGSTAB or a sparse factorisation, corrects x until the residual is that
small (iterative refinement).
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import bicgstab, splu

from nested_resetting.linalg.rate_matrix import RateMatrix
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats

_AIM = 2e-11  # the relative error r; a moment of order 2q takes q solves, whose errors add up
_ROUNDS = 30
_FEWEST_BEFORE_RESTART = 3000  # steps; a restart forgets the slow modes that BiCGSTAB has found
# If a node has more neighbours than this, minimum-degree ordering is too slow, since its time grows
# as the square of that number.
_HUB = 50_000


class Unsolved(Exception):
    """The failure of a solver to reach its accuracy. The message says why."""


def factorised(matrix: csr_array) -> Any:
    """SuperLU's LU factors. The matrix must be diagonally dominant, since there is no pivoting."""
    columns = matrix.tocsc()
    neighbours = max(np.diff(matrix.indptr).max(), np.diff(columns.indptr).max())
    ordering = "COLAMD" if neighbours > _HUB else "MMD_AT_PLUS_A"
    return splu(columns, ordering, diag_pivot_thresh=0, options={"SymmetricMode": True})


class SparseSystem:
    """The equations B x = b of one network, with B as a sparse matrix.

    `loss` is a further rate at which the walk ends at each node. It is added to R.
    """

    def __init__(self, rates: RateMatrix, loss: Floats | float = 0.0) -> None:
        self._rates, self._loss, self._totals = rates, loss, rates.total_rates + loss
        self.matrix = csr_array(diags_array(self._totals) - rates.sparse())

    def by_factorisation(self, gain: Floats) -> Floats:
        """Solve B x = `gain` > 0 by a sparse factorisation, which is kept for later calls."""
        return self._refined(gain, lambda residual, _: self._factors.solve(residual))

    def by_iteration(self, gain: Floats, steps: int, report: Reporter) -> Floats:
        """Solve B x = `gain` > 0 with at most `steps` steps of BiCGSTAB."""
        taken = 0

        def count(_: Floats) -> None:
            nonlocal taken
            taken += 1
            report(f"solving for all nodes, step {taken:,} of at most {steps:,}")

        def roughly(residual: Floats, wanted: float) -> Floats:
            if taken >= steps:
                raise Unsolved(f"{steps:,} steps are too few")
            size = np.abs(residual).max()
            change, _ = bicgstab(
                self.matrix,
                residual / size,
                rtol=max(wanted / 100, 1e-8),
                maxiter=min(steps - taken, max(_FEWEST_BEFORE_RESTART, steps // 4)),
                M=diags_array(1 / self._totals),
                callback=count,
            )
            return np.asarray(size * change)

        return self._refined(gain, roughly)

    @cached_property
    def _factors(self) -> Any:
        # The small shift of the diagonal keeps the matrix from being singular.
        return factorised(self.matrix + diags_array(1e-15 * self._totals))

    @np.errstate(all="ignore")
    def _refined(self, gain: Floats, roughly: Callable[[Floats, float], Floats]) -> Floats:
        """Solve B x = `gain` by iterative refinement.

        `roughly(residual, factor)` gives an approximate solution of B x = residual, where `factor`
        says by how much the residual still has to shrink. The residual is updated from each
        correction alone. If it were recomputed from the sum of the corrections, their last digits
        would be lost, and the bound on the error could not be reached.
        """
        x, residual, error = np.zeros(len(gain)), gain, 1.0
        for _ in range(_ROUNDS):
            change = roughly(residual, _AIM / error)
            residual = residual - self._times(change)
            x, before, error = x + change, error, float(np.abs(residual / gain).max())
            if error <= _AIM:
                return x
            if not error < 1e3 * before:
                break
        raise Unsolved("the corrections do not converge")

    def _times(self, x: Floats) -> Floats:
        """The product B x, summed from the differences x_i - x_k, in which equal parts cancel."""
        rates, values = self._rates, np.append(x, 0.0)
        flows = rates.rate * (values[rates.copier] - values[rates.copied])
        return np.asarray(np.bincount(rates.copier, flows, rates.size) + self._loss * x)
