"""The covariance matrix of a network with cycles, in O(N^2) memory.

It solves the Lyapunov equation A c + c A^T = -diag(q), where the N unknowns q are fixed by the
known variances. One Schur form of A makes each Lyapunov solve cheap, GMRES finds q, and rounds of
refinement win back the digits that widely different rates cost.
"""

import numpy as np
from scipy.linalg import schur
from scipy.linalg.lapack import dtrsyl
from scipy.sparse.linalg import LinearOperator, gmres

from nested_resetting.model.wiring import Wiring
from nested_resetting.validation import Floats, InputError

_ROUNDS = 12
_SETTLED = 1e-12  # the last correction, relative to sqrt(c_ii c_kk)


def covariance_with_cycles(wiring: Wiring, variances: Floats) -> Floats:
    rates, to_source = wiring.dense()
    triangle, basis = schur(rates - np.diag(wiring.total_rates))

    def lyapunov(gain: Floats) -> Floats:
        solution, scale, _ = dtrsyl(triangle, triangle, -basis.T @ gain @ basis, tranb="T")
        return np.asarray(basis @ solution @ basis.T / scale)

    def correction(residual: Floats) -> Floats:
        """The change with zero diagonal that cancels the residual off the diagonal."""
        free = lyapunov(residual)
        unit = wiring.total_rates * variances
        response = LinearOperator(
            free.shape, lambda q: lyapunov(np.diag(unit * q)).diagonal() / variances, dtype=float
        )
        q, _ = gmres(response, -free.diagonal() / variances, rtol=1e-7, restart=len(unit), maxiter=1)
        change = free + lyapunov(np.diag(unit * q))
        np.fill_diagonal(change, 0)
        return (change + change.T) / 2

    matrix = np.diag(variances)
    scales = np.sqrt(np.outer(variances, variances))
    for _ in range(_ROUNDS):
        change = correction(_residual(rates, to_source, matrix))
        matrix += change
        if np.all(np.abs(change) <= _SETTLED * scales):
            return np.maximum(matrix, 0)
    raise InputError(
        "the network's cycles trap values for too long, next to its fastest rate "
        f"({wiring.total_rates.max():g}), for covariances in double precision"
    )


def _residual(rates: Floats, to_source: Floats, matrix: Floats) -> Floats:
    """A c + c A^T off the diagonal, from differences of rows so that fast rates cancel exactly."""
    drift = -to_source[:, None] * matrix
    for i, row in enumerate(rates):
        parents = np.flatnonzero(row)
        drift[i] += row[parents] @ (matrix[parents] - matrix[i])
    residual = drift + drift.T
    np.fill_diagonal(residual, 0)
    return residual
