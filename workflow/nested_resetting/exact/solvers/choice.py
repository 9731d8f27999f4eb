"""The covariance matrix of a network with cycles. Each method is right, or passes to the next."""

from contextlib import suppress
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, kron
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from nested_resetting.errors import InputError
from nested_resetting.exact.solvers.krylov import iterated_covariances
from nested_resetting.exact.solvers.schur import Map, schur_inverse
from nested_resetting.exact.solvers.spectrum import Spectrum, Unsuited
from nested_resetting.model.elimination import Elimination
from nested_resetting.model.wiring import Wiring
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats

ALWAYS_ELIMINATED = 60  # nodes; their covariances keep all digits, however small they are
_MOST_ELIMINATED, _MOST_FACTORISED, _MOST_FOR_SCHUR = 100, 1500, 600  # nodes
_NARROW = 4  # the widest band of W for which the sparse factors stay small
_ROUNDS, _CORRECTIONS = 40, 6
_SETTLED, _AGREED = 1e-13, 1e-10  # relative to sqrt(c_ii c_kk)


def covariance_with_cycles(wiring: Wiring, variances: Floats) -> Floats:
    size = wiring.size
    if size <= ALWAYS_ELIMINATED:
        return _eliminated(wiring, variances)
    report = Reporter(f"the covariances of {size:,} nodes", seconds_for_pairs(size))
    matrix = _by_spectrum(wiring, variances, report)
    if matrix is None and size <= _MOST_FACTORISED and _bandwidth(wiring) <= _NARROW:
        matrix = _bracketed(wiring, variances, _sparse_inverse(wiring))
    if matrix is None:
        matrix = iterated_covariances(wiring, variances, report)
    if matrix is None and size <= _MOST_ELIMINATED:
        matrix = _eliminated(wiring, variances)
    if matrix is None and size <= _MOST_FOR_SCHUR:
        matrix = _bracketed(wiring, variances, schur_inverse(wiring, variances))
    if matrix is None:
        raise InputError(
            "cycles of this network trap values for too long, next to its fastest rate "
            f"({wiring.total_rates.max():g}), for accurate covariances of {size:,} nodes; "
            "`sample` can estimate them"
        )
    return matrix


def seconds_for_pairs(nodes: int) -> float:
    """Roughly, on one core, for a network with cycles."""
    return 1e-9 * nodes**3


def _by_spectrum(wiring: Wiring, variances: Floats, report: Reporter) -> Floats | None:
    """Each correction measures the error that was left, since the residual keeps its digits."""
    with suppress(Unsuited):
        spectrum, stds = Spectrum(wiring, variances, report), np.sqrt(variances)
        matrix = spectrum.covariances()
        np.fill_diagonal(matrix, variances)
        for _ in range(_CORRECTIONS):
            matrix += (change := spectrum.correction(_residual(wiring, matrix)))
            if np.abs(change / stds / stds[:, None]).max() <= _AGREED:
                return np.asarray(np.maximum(matrix, 0))
    return None


def _pair_walk(wiring: Wiring) -> tuple[csr_array, csr_array]:
    """Two lineages as one walk on the pairs i < k: its rates to other pairs, and to meetings."""
    size, rates = wiring.size, wiring.sparse()
    first, second = np.triu_indices(size, 1)
    count = len(first)
    moves = csr_array(kron(rates, eye_array(size)) + kron(eye_array(size), rates))
    moves = moves[first * size + second]
    either = np.append(first * size + second, second * size + first), np.tile(np.arange(count), 2)
    folding = csr_array((np.ones(2 * count), either), shape=(size**2, count))
    return moves @ folding, moves[:, :: size + 1]


def _symmetric(pairs: Floats, diagonal: Floats) -> Floats:
    matrix, upper = np.diag(diagonal), np.triu_indices(len(diagonal), 1)
    matrix[upper] = matrix.T[upper] = pairs
    return matrix


def _pair_sums(values: Floats) -> Floats:
    return np.add.outer(values, values)[np.triu_indices(len(values), 1)]


def _eliminated(wiring: Wiring, variances: Floats) -> Floats:
    """The covariance is the variance where the two lineages meet, or 0 if they never do."""
    moves, meetings = _pair_walk(wiring)
    leak = meetings.sum(axis=1) + _pair_sums(wiring.source_rates)
    return _symmetric(Elimination(moves.toarray(), leak).solve(meetings @ variances), variances)


def _bandwidth(wiring: Wiring) -> int:
    rates = wiring.sparse()
    place, edges = np.argsort(reverse_cuthill_mckee(rates + rates.T, True)), rates.tocoo()
    return int(np.abs(place[edges.row] - place[edges.col]).max())


def _sparse_inverse(wiring: Wiring) -> Map:
    totals = _pair_sums(wiring.total_rates) * (1 + 1e-14)  # never singular, even in a trap
    system = (diags_array(totals) - _pair_walk(wiring)[0]).tocsc()
    factors = splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    upper, zeros = np.triu_indices(wiring.size, 1), np.zeros(wiring.size)
    return lambda residual: _symmetric(factors.solve(residual[upper]), zeros)


def _bracketed(wiring: Wiring, variances: Floats, inverse: Map) -> Floats | None:
    """Drive an accurate residual to zero from a lower and an upper bound. The two must meet."""
    scales, ends = np.sqrt(np.outer(variances, variances)), []
    for matrix in (np.diag(variances), np.minimum.outer(variances, variances)):
        for _ in range(_ROUNDS):
            matrix += (change := inverse(_residual(wiring, matrix)))
            if np.all(np.abs(change) <= _SETTLED * scales):
                break
        ends.append(matrix)
    return np.maximum(ends[0], 0) if np.all(np.abs(ends[1] - ends[0]) <= _AGREED * scales) else None


def _residual(wiring: Wiring, matrix: Floats) -> Floats:
    """A c + c A^T off the diagonal, from differences of rows so that fast rates cancel exactly."""
    rates, drift = wiring.sparse(), -wiring.source_rates[:, None] * matrix
    for i, (start, end) in enumerate(pairwise(rates.indptr)):
        drift[i] += rates.data[start:end] @ (matrix[rates.indices[start:end]] - matrix[i])
    residual = drift + drift.T
    np.fill_diagonal(residual, 0)
    return residual
