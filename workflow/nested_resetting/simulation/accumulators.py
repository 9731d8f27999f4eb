"""Add a block of samples, laid out as [particle, step], to running sums."""

import numpy as np

from nested_resetting.simulation.compiled import compiled
from nested_resetting.validation import Floats, Integers


@compiled
def add_powers(samples: Floats, sums: Floats) -> None:
    for i in range(len(samples)):
        row = samples[i]
        s1 = s2 = s3 = s4 = s5 = s6 = 0.0
        for step in range(len(row)):
            y = row[step]
            square = y * y
            cube = square * y
            s1, s2, s3 = s1 + y, s2 + square, s3 + cube
            s4, s5, s6 = s4 + square * square, s5 + square * cube, s6 + cube * cube
        for order, total in enumerate((s1, s2, s3, s4, s5, s6)):
            sums[i, order] += total


@compiled
def add_products(samples: Floats, sums: Floats) -> None:
    """sums[i, j] gains y_i y_(i+j). Four partners at a time share each load of y_i."""
    size, steps = samples.shape
    for i in range(size):
        width = min(sums.shape[1], size - i)
        for j in range(0, width - 3, 4):
            k = np.uint64(i + j)
            a = b = c = d = 0.0
            for step in range(steps):
                y = samples[i, step]
                a += y * samples[k, step]
                b += y * samples[k + np.uint64(1), step]
                c += y * samples[k + np.uint64(2), step]
                d += y * samples[k + np.uint64(3), step]
            for offset, total in enumerate((a, b, c, d)):
                sums[i, j + offset] += total
        for j in range(width - width % 4, width):
            sums[i, j] += _dot(samples[i], samples[i + j])


@compiled
def add_histograms(samples: Floats, binned: Integers, edges: Floats, counts: Integers) -> None:
    """The edges are evenly spaced. The first and last counts take all that lies outside them."""
    scale = (len(edges) - 1) / (edges[-1] - edges[0])
    offset, last = 1 - edges[0] * scale, float(len(edges))
    for row, particle in enumerate(binned):
        for y in samples[particle]:
            counts[row, np.uint64(np.int64(min(max(y * scale + offset, 0.0), last)))] += 1


@compiled
def add_lagged(history: Floats, steps: int, lags: Integers, sums: Floats) -> None:
    """sums[lag, i, k] gains y_i(t) y_k(t - lag) for the last `steps` samples of the history."""
    end = history.shape[1]
    for index, lag in enumerate(lags):
        for i in range(len(history)):
            for k in range(len(history)):
                earlier = history[k, end - steps - lag : end - lag]
                sums[index, i, k] += _dot(history[i, end - steps :], earlier)


@compiled
def _dot(first: Floats, second: Floats) -> float:
    """BLAS would be as fast, but its sums can depend on the number of threads."""
    total = 0.0
    for step in range(len(first)):
        total += first[step] * second[step]
    return total
