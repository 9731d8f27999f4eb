"""The covariance matrix of a network with cycles, in O(N^2) memory.

The equations are a Lyapunov equation A c + c A^T = -diag(q), where the N unknowns q are fixed by
the known variances. One Schur form of A makes each Lyapunov solve cheap and a Krylov method
finds q. That gives an approximate inverse, with which an outer iteration drives an accurate
residual to zero.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import schur
from scipy.linalg.lapack import dtrsyl

from nested_resetting.model.wiring import Wiring
from nested_resetting.validation import Floats, InputError

Map = Callable[[Floats], Floats]

_ROUNDS = 40
_SETTLED, _AGREED = 1e-13, 1e-10  # relative to sqrt(c_ii c_kk)
# Cycles can trap values for so long that A is singular in double precision. The approximate inverse
# therefore belongs to a network that also leaks, at this fraction of the fastest rate.
_LEAK = 1e-11


def covariance_with_cycles(wiring: Wiring, variances: Floats) -> Floats:
    """Iterate from a lower and from an upper bound; the two must end in the same place."""
    rates, to_source = wiring.dense()
    inverse = _approximate_inverse(rates, wiring.total_rates, variances)
    scales = np.sqrt(np.outer(variances, variances))
    lower, upper = (
        _settle(start, lambda c: inverse(_residual(rates, to_source, c)), scales)
        for start in (np.diag(variances), np.minimum.outer(variances, variances))
    )
    if not np.all(np.abs(upper - lower) <= _AGREED * scales):
        raise InputError(
            "several cycles of this network trap values for too long, next to its fastest rate "
            f"({wiring.total_rates.max():g}), for covariances in double precision"
        )
    return np.maximum(lower, 0)


def _settle(matrix: Floats, correction: Map, scales: Floats) -> Floats:
    for _ in range(_ROUNDS):
        change = correction(matrix)
        matrix = matrix + change
        if np.all(np.abs(change) <= _SETTLED * scales):
            break
    return matrix


def _approximate_inverse(rates: Floats, totals: Floats, variances: Floats) -> Map:
    """From a residual off the diagonal to the change, with zero diagonal, that cancels it."""
    triangle, basis = schur(rates - np.diag(totals + _LEAK * totals.max()))
    unit = totals * variances

    def lyapunov(gain: Floats) -> Floats:
        solution, scale, _ = dtrsyl(triangle, triangle, -basis.T @ gain @ basis, tranb="T")
        return np.asarray(basis @ solution @ basis.T / scale)

    solve = _krylov_solver(lambda q: lyapunov(np.diag(unit * q)).diagonal() / variances, len(unit))

    def inverse(residual: Floats) -> Floats:
        free = lyapunov(residual)
        q = solve(-free.diagonal() / variances)
        change = free + lyapunov(np.diag(unit * q))
        np.fill_diagonal(change, 0)
        return (change + change.T) / 2

    return inverse


def _krylov_solver(apply: Map, size: int) -> Map:
    """Generalised conjugate residuals. Unlike SciPy's solvers it keeps every direction that it has
    tried, so all right-hand sides together cost at most `size` products."""
    directions, images = np.empty((2, 0, size))

    def solve(target: Floats) -> Floats:
        nonlocal directions, images
        while len(images) < size:
            direction = target - images.T @ (images @ target)
            if np.linalg.norm(direction) <= 1e-12 * np.linalg.norm(target):
                break
            image = apply(direction)
            for _ in range(2):  # once is not enough to keep the images orthogonal
                overlap = images @ image
                direction, image = direction - overlap @ directions, image - overlap @ images
            norm = np.linalg.norm(image)
            directions = np.vstack([directions, direction / norm])
            images = np.vstack([images, image / norm])
        return np.asarray((images @ target) @ directions)

    return solve


def _residual(rates: Floats, to_source: Floats, matrix: Floats) -> Floats:
    """A c + c A^T off the diagonal, from differences of rows so that fast rates cancel exactly."""
    drift = -to_source[:, None] * matrix
    for i, row in enumerate(rates):
        parents = np.flatnonzero(row)
        drift[i] += row[parents] @ (matrix[parents] - matrix[i])
    residual = drift + drift.T
    np.fill_diagonal(residual, 0)
    return residual
