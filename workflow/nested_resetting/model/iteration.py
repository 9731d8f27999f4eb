"""The linear equations of a walk on a large network, in sparse form and with a bound on the error.

They read B x = b, where B = diag(R) - W. B^-1 has no negative entry. So if b is positive, a
residual of at most r b leaves every x_i with a relative error of at most r.
"""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import diags_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import bicgstab, splu

from nested_resetting.model.wiring import Wiring
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats

_AIM = 2e-11  # a moment of order 2q takes q solves, whose errors add up
_ROUNDS, _STEPS = 8, 3000
_EDGE_SECONDS = 2e-6  # roughly, for all steps together
_MOST_FILL = 2e8  # entries within the envelope, which bounds those of the factors


class Iteration:
    """With `loss`, the walk may also end at each node, at that rate, which adds to R."""

    def __init__(self, wiring: Wiring, loss: Floats | float = 0.0) -> None:
        self._wiring, self._loss, self._totals = wiring, loss, wiring.total_rates + loss
        self._matrix = (diags_array(self._totals) - wiring.sparse()).tocsr()

    def solve(self, gain: Floats) -> Floats | None:
        """The x for a positive b, or None if the bound cannot be met.

        Corrections are kept apart from the sum so far. Added to it, their last digits would be
        lost, and with them the proof.
        """
        report = Reporter("a solve for all nodes", _EDGE_SECONDS * len(self._wiring.rate))
        x, residual, error = np.zeros(len(gain)), gain, 1.0
        for _ in range(_ROUNDS):
            with np.errstate(all="ignore"):
                change = self._roughly(residual, _AIM / error, report)
                residual = residual - self._times(change)
                x, before, error = x + change, error, float(np.abs(residual / gain).max())
            if error <= _AIM:
                return x
            if not error < 1e3 * before:
                break
        return None

    def _times(self, x: Floats) -> Floats:
        """B x, from differences along the edges, so that large and equal parts cancel exactly."""
        wiring, values = self._wiring, np.append(x, 0.0)
        flows = wiring.rate * (values[wiring.copier] - values[wiring.copied])
        return np.asarray(np.bincount(wiring.copier, flows, wiring.size) + self._loss * x)

    def _roughly(self, residual: Floats, wanted: float, report: Reporter) -> Floats:
        if self._factors is not None:
            return np.asarray(self._factors.solve(residual))
        size = np.abs(residual).max()
        change, _ = bicgstab(
            self._matrix,
            residual / size,
            rtol=max(wanted / 100, 1e-8),
            maxiter=_STEPS,
            M=diags_array(1 / self._totals),
            callback=lambda _: report("still solving for all nodes"),
        )
        return np.asarray(size * change)

    @cached_property
    def _factors(self) -> Any:
        """Chains, trees and lattices are slow to iterate on, but their factors are sparse."""
        pattern, size = (abs(self._matrix) + abs(self._matrix.T)).tocsr(), self._wiring.size
        if pattern.nnz > 6 * size and size > 20_000:
            return None
        place = np.argsort(reverse_cuthill_mckee(pattern, True))
        envelope = (place - np.minimum.reduceat(place[pattern.indices], pattern.indptr[:-1])).sum()
        is_tree = pattern.nnz < 3 * size + 1000
        if not is_tree and envelope > min(_MOST_FILL, size**1.5):
            return None
        system = (self._matrix + diags_array(1e-15 * self._totals)).tocsc()  # never singular
        return splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
