"""An independent check of the first passage of particle 2, by finite differences.

With D = r = 1, the mean time T(x, y) from particles 1 and 2 at x and y solves the backward equation
T_xx + T_yy + (T(0, y) - T) + (T(x, x) - T) = -1, and is 0 where y is at the target, or beyond it
if jumps count.
"""

import math

import numpy as np
from scipy.linalg import eig
from scipy.linalg import solve as solve_dense

from nested_resetting.validation import Floats

_SPACING, _FAR = 0.12, 18.0


def mean_time(target: float, jumps_count: bool) -> float:
    """The mean time, extrapolated from two grids so that errors of second order cancel."""
    steps = max(8, math.ceil(target / _SPACING))
    coarse, fine = (_on_grid(target, steps, split, jumps_count) for split in (1, 2))
    return (4 * fine - coarse) / 3


def _on_grid(target: float, steps: int, split: int, jumps_count: bool) -> float:
    """The equation separates in x and y, given the values T(x, x), which a small system fixes."""
    step = target / steps
    outer = np.arange(1, split * math.ceil(12 * math.asinh(_FAR / (12 * step))) + 1) / split
    margin = 12 * step * np.sinh(outer / 12)
    x = np.concatenate([-margin[::-1], np.linspace(0, target, split * steps + 1), target + margin])
    start, goal, bends = len(margin), len(margin) + split * steps, _second_derivative(x)
    free = np.arange(goal) if jumps_count else np.delete(np.arange(len(x)), goal)
    rates, modes = (part.real for part in eig(bends[np.ix_(free, free)]))
    first = bends - 2 * np.eye(len(x))
    first[:, start] += 1
    responses = np.linalg.inv(-first - rates[:, None, None] * np.eye(len(x)))
    weights = modes * solve_dense(modes, np.ones(len(free)))
    diagonal = np.einsum("yk,kyx->yx", weights, responses[:, free])  # T(y, y) from 1 + T(x, x)
    times = solve_dense(np.eye(len(free)) - diagonal[:, free], diagonal.sum(axis=1))
    return float(times[start])


def _second_derivative(x: Floats) -> Floats:
    """The matrix of the second derivative on the grid x, with reflecting ends."""
    gaps = np.diff(x)
    flows = np.diag(1 / gaps, 1) + np.diag(1 / gaps, -1)
    cells = (np.append(gaps, 0) + np.append(0, gaps)) / 2
    return np.asarray((flows - np.diag(flows.sum(axis=1))) / cells[:, None])
