"""Solve the pair equations of a stiff network, whose rates differ widely, at a cost of N^4.

The equations are a Lyapunov equation A c + c A^T = -diag(q), where the N unknowns q are fixed by
the known variances. One Schur form of A makes each Lyapunov solve cheap, and a Krylov method finds
q. Stiffness does not slow this method down.
"""

import numpy as np
from scipy.linalg import schur
from scipy.linalg.lapack import dtrsyl

from nested_resetting.linalg.pairs.equations import PairEquations
from nested_resetting.linalg.pairs.refinement import Map, from_both_sides
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats

# Cycles can trap values for so long that A is singular in double precision. The approximate inverse
# is therefore that of a network in which every node has an extra leak, equal to this fraction of
# the fastest rate.
_LEAK = 1e-11


def solve(equations: PairEquations, report: Reporter) -> Floats:
    return from_both_sides(equations, _inverse(equations), report)


def _inverse(equations: PairEquations) -> Map:
    """A function that turns a residual into the correction, with zero diagonal, that cancels it."""
    rates, totals, variances = equations.rates.toarray(), equations.totals, equations.variances
    triangle, basis = schur(rates - np.diag(totals + _LEAK * totals.max()))
    unit = totals * variances

    def lyapunov(gain: Floats) -> Floats:
        solution, scale, _ = dtrsyl(triangle, triangle, -basis.T @ gain @ basis, tranb="T")
        return np.asarray(basis @ solution @ basis.T / scale)

    fit = _krylov_solver(lambda q: lyapunov(np.diag(unit * q)).diagonal() / variances, len(unit))

    def inverse(residual: Floats) -> Floats:
        free = lyapunov(residual)
        q = fit(-free.diagonal() / variances)
        change = free + lyapunov(np.diag(unit * q))
        np.fill_diagonal(change, 0)
        return (change + change.T) / 2

    return inverse


def _krylov_solver(apply: Map, size: int) -> Map:
    """A function that solves apply(x) = target, by generalised conjugate residuals.

    Unlike SciPy's solvers, it keeps every search direction from one call to the next. So all
    right-hand sides together cost at most `size` calls of `apply`.
    """
    directions, images = np.empty((2, 0, size))

    def fit(target: Floats) -> Floats:
        nonlocal directions, images
        while len(images) < size:
            direction = target - images.T @ (images @ target)
            if np.linalg.norm(direction) <= 1e-12 * np.linalg.norm(target):
                break
            image = apply(direction)
            for _ in range(2):  # one pass of Gram-Schmidt would not keep the images orthogonal
                overlap = images @ image
                direction, image = direction - overlap @ directions, image - overlap @ images
            norm = np.linalg.norm(image)
            directions = np.vstack([directions, direction / norm])
            images = np.vstack([images, image / norm])
        return np.asarray((images @ target) @ directions)

    return fit
