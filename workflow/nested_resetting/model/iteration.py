"""The equations of a walk on a large network, solved step by step with a bound on the error.

They read B x = b, where B = diag(R) - W. B^-1 has no negative entry. So if b is positive, a
residual of at most r b leaves every x_i with a relative error of at most r. A rough solver, which
is BiCGSTAB or a sparse factorisation, corrects x until the residual is that small.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import bicgstab, splu

from nested_resetting.model.wiring import Wiring
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats

_AIM = 2e-11  # a moment of order 2q takes q solves, whose errors add up
_ROUNDS = 30
_FEWEST_BEFORE_RESTART = 3000  # steps; a restart forgets the slow modes that BiCGSTAB has found
_HUB = 50_000  # neighbours; ordering by minimum degree takes a time like their square


class Unsolved(Exception):
    """A solver cannot reach its accuracy on these equations. The message says why."""


def factorised(matrix: csr_array) -> Any:
    """SuperLU's factors. The matrix must be diagonally dominant, for no pivots are sought."""
    columns = matrix.tocsc()
    neighbours = max(np.diff(matrix.indptr).max(), np.diff(columns.indptr).max())
    ordering = "COLAMD" if neighbours > _HUB else "MMD_AT_PLUS_A"
    return splu(columns, ordering, diag_pivot_thresh=0, options={"SymmetricMode": True})


class SparseSystem:
    """With `loss`, the walk may also end at each node, at that rate, which adds to R."""

    def __init__(self, wiring: Wiring, loss: Floats | float = 0.0) -> None:
        self._wiring, self._loss, self._totals = wiring, loss, wiring.total_rates + loss
        self.matrix = csr_array(diags_array(self._totals) - wiring.sparse())

    def by_factorisation(self, gain: Floats) -> Floats:
        """The x for a positive b. The factors are kept for the next b."""
        return self._refined(gain, lambda residual, _: self._factors.solve(residual))

    def by_iteration(self, gain: Floats, steps: int, report: Reporter) -> Floats:
        """The x for a positive b, from at most so many steps of BiCGSTAB."""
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
        return factorised(self.matrix + diags_array(1e-15 * self._totals))  # never singular

    @np.errstate(all="ignore")
    def _refined(self, gain: Floats, roughly: Callable[[Floats, float], Floats]) -> Floats:
        """`roughly` solves for a residual, and is told by what factor that residual must shrink.

        The residual is updated from each correction alone. If it were taken from their sum, the
        last digits of the corrections would be lost, and with them the proof.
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
        """B x, from differences along the edges, so that large and equal parts cancel exactly."""
        wiring, values = self._wiring, np.append(x, 0.0)
        flows = wiring.rate * (values[wiring.copier] - values[wiring.copied])
        return np.asarray(np.bincount(wiring.copier, flows, wiring.size) + self._loss * x)
