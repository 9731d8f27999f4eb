"""Solve the pair equations of an undirected network, from one diagonalisation of its rates.

Suppose that d_i W_ik = d_k W_ki for some positive d (detailed balance), which also holds after
`normalise`. Then B = diag(R) - W is similar to a symmetric matrix U diag(l) U^T. After that
similarity transformation, B c + c B^T = G has the solution c = U ((U^T G U) / (l_a + l_b)) U^T.

G is diagonal, with N unknown entries g, and the diagonal v of c is known. That gives N equations M
g = v, where M_im is the integral of exp(-B t)_im^2 over time. Conjugate gradients solve them.
Nearly all the time goes into matrix products, so the products make use of symmetry.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve, eigh
from scipy.linalg.blas import dtrmm
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import breadth_first_order

from nested_resetting.linalg.iteration import Unsolved
from nested_resetting.linalg.pairs.equations import PairEquations
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats

_WIDEST = 1e11  # the largest l_max / l_min for which the slowest mode still has a few digits
_MISMATCH = 2e-12  # the allowed error of the diagonal of c, relative to the variances
_STEPS, _LOG_STEP = 60, 1.2
# The most corrections, and the allowed size of the last one relative to sqrt(c_ii c_kk).
_CORRECTIONS, _AGREED = 6, 1e-10
_STIFF = "its fastest and slowest modes differ too widely"


def solve(equations: PairEquations, report: Reporter) -> Floats:
    """The covariance matrix, corrected until a correction is below the allowed error.

    The residual is computed accurately, so each correction measures the error that remained.
    """
    if (scales := symmetrising_scales(equations.rates)) is None:
        raise Unsolved("it is directed")
    spectrum, stds = _Spectrum(equations, scales, report), np.sqrt(equations.variances)
    matrix = spectrum.covariances()
    np.fill_diagonal(matrix, equations.variances)
    for _ in range(_CORRECTIONS):
        matrix += (change := spectrum.correction(equations.residual(matrix)))
        if np.abs(change / stds / stds[:, None]).max() <= _AGREED:
            return np.asarray(np.maximum(matrix, 0))
    raise Unsolved(_STIFF)


class _Spectrum:
    def __init__(self, equations: PairEquations, scales: Floats, report: Reporter) -> None:
        self._scales, self._report = scales, report
        self._variances = equations.variances * scales**2
        similar = diags_array(scales) @ equations.rates @ diags_array(1 / scales)
        matrix = (diags_array(equations.totals) - similar).toarray()
        report("finding the spectrum")
        rates_of_modes, self._modes = eigh(matrix, overwrite_a=True, driver="evd")
        if not rates_of_modes[0] * _WIDEST > rates_of_modes[-1]:
            raise Unsolved(_STIFF)
        self._lifetimes = 1 / np.add.outer(rates_of_modes, rates_of_modes)
        self._roughly = _rough_inverse(rates_of_modes, self._modes, report)

    def covariances(self) -> Floats:
        """The covariance matrix before refinement, with the relative error of the slowest mode."""
        return self._with_diagonal(np.zeros_like(self._modes), self._variances)

    def correction(self, residual: Floats) -> Floats:
        """The correction, with zero diagonal, that cancels a residual off the diagonal."""
        self._report("refining")
        gain = residual * np.outer(self._scales, self._scales)
        spectral = _symmetric_part(_half_product(self._modes.T, gain) @ self._modes)
        return self._with_diagonal(self._response(spectral), np.zeros(len(gain)))

    def _with_diagonal(self, half: Floats, wanted: Floats) -> Floats:
        """The matrix c whose diagonal is `wanted`, starting from `half`, a result of `_response`.

        Conjugate gradients find the diagonal matrix G whose response must be added to `half`.
        """
        mismatch = wanted - self._diagonal(half)
        direction, previous = np.zeros(len(wanted)), 1.0
        for step in range(_STEPS):
            if np.abs(mismatch / self._variances).max() <= _MISMATCH:
                matrix = half @ self._modes.T / np.outer(self._scales, self._scales)
                np.fill_diagonal(matrix, wanted / self._scales**2)
                return _symmetric_part(matrix)
            self._report(f"fitting the variances, step {step + 1} of usually 4 to 6")
            guess = self._roughly(mismatch)
            size = float(guess @ mismatch)
            direction, previous = guess + size / previous * direction, size
            response = self._response(self._in_modes(direction))
            effect = self._diagonal(response)
            length = size / (direction @ effect)
            half += length * response
            mismatch -= length * effect
        raise Unsolved(_STIFF)

    def _in_modes(self, diagonal: Floats) -> Floats:
        """Compute U^T G U for a diagonal G, from products X^T X, which cost half as much."""
        rows = self._modes * np.sqrt(np.abs(diagonal))[:, None]
        gains, losses = rows[diagonal > 0], rows[diagonal < 0]
        return np.asarray(gains.T @ gains - losses.T @ losses)

    def _response(self, spectral: Floats) -> Floats:
        """Given U^T G U, a matrix h such that the solution c is the symmetric part of h U^T."""
        return _half_product(self._modes, spectral * self._lifetimes)

    def _diagonal(self, half: Floats) -> Floats:
        return np.asarray(np.einsum("ia,ia->i", half, self._modes))


def _half_product(outer: Floats, symmetric: Floats) -> Floats:
    """A matrix h such that A S A^T is the symmetric part of h A^T.

    A is `outer` and S is `symmetric`. Only one triangle of S is used, which halves the work.
    """
    triangle = 2 * np.tril(symmetric)
    np.fill_diagonal(triangle, symmetric.diagonal())
    return np.asarray(dtrmm(1.0, triangle.T, outer, side=1))


def _symmetric_part(matrix: Floats) -> Floats:
    return np.asarray((matrix + matrix.T) / 2)


def symmetrising_scales(rates: csr_array) -> Floats | None:
    """Find the d with d_i W_ik = d_k W_ki, and return sqrt(d), or None if there is no such d.

    The d are computed along a spanning tree, and then checked on every edge. The result is also
    None if they span too many decades.
    """
    if ((rates != 0) != (rates.T != 0)).nnz:
        return None
    logs = np.full(rates.shape[0], np.nan)
    while np.isnan(logs).any():
        order, parents = breadth_first_order(rates, np.argmax(np.isnan(logs)))
        logs[order[0]], later = 0.0, order[1:]
        steps = (
            np.log(rates[parents[later], later] / rates[later, parents[later]])
            if len(later)
            else []
        )
        for node, step in zip(later, steps, strict=True):
            logs[node] = logs[parents[node]] + step
    if np.ptp(logs) > np.log(_WIDEST):
        return None
    flows = diags_array(np.exp(logs)) @ rates
    if (abs(flows - flows.T) > 1e-12 * flows).nnz:
        return None
    return np.asarray(np.exp(logs / 2))


def _rough_inverse(rates: Floats, modes: Floats, report: Reporter) -> Callable[[Floats], Floats]:
    """A function that applies an approximate inverse of M, as a preconditioner.

    The time integral in M is taken by the trapezoid rule in ln t, in single precision. At each
    time, only the modes that have not yet decayed are included.
    """
    times = np.exp(np.arange(np.log(0.05 / rates[-1]), np.log(6 / rates[0]) + _LOG_STEP, _LOG_STEP))
    # The contribution of all times before the first.
    total = np.eye(len(rates)) * times[0] * _LOG_STEP / np.expm1(_LOG_STEP)
    for number, time in enumerate(times, 1):
        report(f"step {number} of {len(times)} in preparing the fit")
        alive = np.searchsorted(rates, rates[0] + 12 / time)
        decayed = (modes[:, :alive] * np.exp(-rates[:alive] * time / 2)).astype(np.float32)
        decayed[np.abs(decayed) < 1e-12] = 0  # subnormal numbers are slow
        total += np.float32(_LOG_STEP * time) * np.square(decayed @ decayed.T)
    try:
        factors = cho_factor(total, overwrite_a=True, check_finite=False)
    except LinAlgError:
        raise Unsolved(_STIFF) from None
    return lambda mismatch: cho_solve(factors, mismatch, check_finite=False)
