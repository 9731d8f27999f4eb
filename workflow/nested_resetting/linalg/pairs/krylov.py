"""Solve the pair equations of a large network by BiCGSTAB, in O(N^2) memory.

For the correlations C, the equations are L C = 0 off the diagonal, where

    (L C)_ik = C_ik - ((U C)_ik + (U C)_ki) / (R_i + R_k),    U_ik = W_ik s_k / s_i,

and s holds the standard deviations. The error has a rigorous bound, because L^-1 has no negative
entry: if L z >= 1 for some z, a residual of at most r leaves an error of at most r z. An
approximate solution of L z = 1 gives such a z, and so tells how small the residual must be.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, bicgstab

from nested_resetting.linalg.graphs import depths
from nested_resetting.linalg.iteration import Unsolved
from nested_resetting.linalg.pairs.equations import PairEquations
from nested_resetting.linalg.pairs.sweep import Sweep
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats

_AIM, _ALLOWED = 1e-11, 1e-9  # the error of a correlation that is aimed at, and the largest allowed
_ROUNDING = 4e-16  # the rounding error of a residual
_RESTARTS = 8
_DEEP = 30  # with nodes more copies from the source than this, a sweep pays off as a preconditioner
_TRAPS = "two lineages make too many hops before they meet or end, for double precision"


def solve(equations: PairEquations, report: Reporter) -> Floats:
    stds, size = np.sqrt(equations.variances), equations.size
    system = _System(equations, stds, report)
    hops, shortfall = system.solve(np.zeros((size, size)), gain=1.0, aim=0.5)
    if not shortfall < 0.9:
        raise system.failure()
    if _ROUNDING * (growth := hops.max() / (1 - shortfall)) > _ALLOWED:
        raise Unsolved(_TRAPS)
    del hops
    start = np.minimum.outer(stds, stds) / np.maximum.outer(stds, stds)
    matrix, residual = system.solve(start, gain=0.0, aim=max(_AIM / growth, 4 * _ROUNDING))
    if not (residual + _ROUNDING) * growth <= _ALLOWED:
        raise system.failure()
    matrix = np.maximum(matrix, 0) * np.outer(stds, stds)
    np.fill_diagonal(matrix, equations.variances)
    return matrix


class _System:
    def __init__(self, equations: PairEquations, stds: Floats, report: Reporter) -> None:
        self.report = report
        totals, depth = equations.totals, depths(equations.rates, equations.leak)
        self.rates = csr_array(diags_array(1 / stds) @ equations.rates @ diags_array(stds))
        self.pair_rates = np.add.outer(totals, totals)
        deep = depth.max() > _DEEP
        self.sweep = Sweep(self.rates, totals, np.argsort(depth, kind="stable")) if deep else None
        self.steps_left = int(np.clip(2e10 / equations.size**2, 500, 5000))

    def apply(self, flat: Floats) -> Floats:
        matrix = flat.reshape(self.pair_rates.shape)
        flow = self.rates @ matrix
        flow = flow + flow.T
        flow /= self.pair_rates
        np.subtract(matrix, flow, out=flow)
        np.fill_diagonal(flow, 0)
        return flow.ravel()

    def swept(self, flat: Floats) -> Floats:
        gain = flat.reshape(self.pair_rates.shape)
        return self.sweep.solve(gain * self.pair_rates).ravel() if self.sweep else flat

    @np.errstate(all="ignore")
    def solve(self, matrix: Floats, gain: float, aim: float) -> tuple[Floats, float]:
        """Improve `matrix` until |L C - gain| <= `aim`. Return it with its largest residual."""
        shape = (matrix.size, matrix.size)
        operator, sweep = (LinearOperator(shape, f, dtype=float) for f in (self.apply, self.swept))
        for restart in range(_RESTARTS + 1):
            residual = gain - self.apply(matrix)
            residual[:: len(matrix) + 1] = 0
            largest = float(np.abs(residual).max())
            if not largest > aim or restart == _RESTARTS or self.steps_left <= 0:
                break
            residual /= largest
            change, _ = bicgstab(
                operator,
                residual,
                rtol=max(aim / largest / 30, 1e-13),
                maxiter=self.steps_left,
                M=sweep,
                callback=self._count,
            )
            matrix += largest * change.reshape(matrix.shape)
        return matrix, largest

    def failure(self) -> Unsolved:
        slow = "it mixes too slowly for iteration on all pairs"
        return Unsolved(slow if self.steps_left <= 0 else _TRAPS)

    def _count(self, _: Floats) -> None:
        self.steps_left -= 1
        self.report(f"iterating on the pairs, for at most {self.steps_left:,} more steps")
