"""Solve the linear equations of an absorbed random walk by an elimination with no subtraction."""

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.validation import Floats

_SMALL = 48  # up to this many equations are inverted directly; larger systems are split in half


class Trapped(InputError):
    """The error for a random walk that is never absorbed, as far as double precision can tell."""

    def __str__(self) -> str:
        return "cycles of this network trap values for too long to compute in double precision"


class Elimination:
    """Solves (leak_i + sum_k W_ik) x_i - sum_k W_ik x_k = gain_i. W's diagonal plays no part.

    The method is Gaussian elimination in the manner of Grassmann, Taksar and Heyman: each pivot is
    computed as the sum of the other entries of its row. If no input is negative, nothing is ever
    subtracted, so every x_i keeps its relative accuracy however widely the rates differ. The system
    is split in half recursively. The work then lies in matrix products, which involve only the rows
    and columns that couple the two halves.
    """

    @np.errstate(over="ignore", invalid="ignore")
    def __init__(self, rates: Floats, leak: Floats) -> None:
        self._half = half = len(leak) // 2 if len(leak) > _SMALL else 0
        if not half:
            self._inverse = _inverse(rates, leak)
            return
        onward, back = rates[:half, half:], rates[half:, :half]
        self._entered = np.flatnonzero(onward.any(axis=0))
        self._returning = np.flatnonzero(back.any(axis=1))
        self._first = Elimination(rates[:half, :half], leak[:half] + onward.sum(axis=1))
        self._exits = self._first.solve(onward[:, self._entered])
        self._returns = back[self._returning]
        rest, rest_leak = rates[half:, half:].copy(), leak[half:].copy()
        rest[np.ix_(self._returning, self._entered)] += self._returns @ self._exits
        rest_leak[self._returning] += self._returns @ self._first.solve(leak[:half])
        self._second = Elimination(rest, rest_leak)

    @np.errstate(over="ignore", invalid="ignore")
    def solve(self, gain: Floats) -> Floats:
        """The solution x for the vector `gain`, or for each column if `gain` is a matrix."""
        if not np.isfinite(x := self._solved(gain)).all():
            raise Trapped
        return x

    def _solved(self, gain: Floats) -> Floats:
        if not self._half:
            return self._inverse @ gain
        first, second = self._first._solved(gain[: self._half]), gain[self._half :].astype(float)
        second[self._returning] += self._returns @ first
        second = self._second._solved(second)
        return np.concatenate([first + self._exits @ second[self._entered], second])


def _inverse(rates: Floats, leak: Floats) -> Floats:
    size = len(leak)
    rows = np.column_stack([rates, leak, np.eye(size)])
    for k in range(size):
        if not (pivot := rows[k, k + 1 : size + 1].sum()) > 1e-300:
            raise Trapped
        row = rows[k, k + 1 :] / pivot
        rows[:, k + 1 :] += rows[:, k, None] * row
        rows[k, k + 1 :] = row
    return rows[:, size + 1 :]
