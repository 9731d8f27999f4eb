"""Add a block of samples, laid out as [particle, step], to running sums."""

import numpy as np

from nested_resetting.simulation.shared.compiling import compiled
from nested_resetting.validation import Floats, Integers


@compiled
def add_powers(samples: Floats, sums: Floats) -> None:
    """Add y_i^k to sums[i, k - 1] for k = 1 to 6, where y_i runs over particle i's samples."""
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
    """Add the products y_i y_(i+j) of all samples to sums[i, j].

    The inner loop multiplies two rows with four others, so that each loaded value is used again.
    """
    (size, steps), width = samples.shape, sums.shape[1]
    last = size - 1
    for i in range(0, size, 2):
        first, second = samples[i], samples[min(i + 1, last)]
        for k in range(i, min(i + width + 1, size), 4):
            p, q = samples[k], samples[min(k + 1, last)]
            r, s = samples[min(k + 2, last)], samples[min(k + 3, last)]
            a = b = c = d = e = f = g = h = 0.0
            for step in range(steps):
                y, z = first[step], second[step]
                a, b, c, d = a + y * p[step], b + y * q[step], c + y * r[step], d + y * s[step]
                e, f, g, h = e + z * p[step], f + z * q[step], g + z * r[step], h + z * s[step]
            for place, total in enumerate((a, b, c, d, e, f, g, h)):
                row, other = i + place // 4, k + place % 4
                if row <= other < min(size, row + width):
                    sums[row, other - row] += total


@compiled
def add_histograms(
    samples: Floats, binned: Integers, scales: Floats, edges: Floats, counts: Integers
) -> None:
    """Add the samples of the particles `binned`, divided by `scales`, to their histograms.

    The edges must be evenly spaced. The first and last counts take the samples outside the edges.
    """
    per_bin = (len(edges) - 1) / (edges[-1] - edges[0])
    offset, last = 1 - edges[0] * per_bin, float(len(edges))
    places = np.empty(samples.shape[1], np.uint32)
    for row in range(len(binned)):
        values, scale, own = samples[binned[row]], per_bin / scales[row], counts[row]
        # This loop vectorises, so it is kept apart from the counting.
        for step in range(len(values)):
            places[step] = np.int32(min(max(values[step] * scale + offset, 0.0), last))
        for step in range(len(places)):
            own[places[step]] += 1


@compiled
def add_crossed(first: Floats, second: Floats, sums: Floats) -> None:
    """Add the dot product of `first[i]` and `second[k]` to sums[i, k]."""
    for k in range(len(second)):
        for i in range(len(first)):
            sums[i, k] += _dot(first[i], second[k])


@compiled
def _dot(first: Floats, second: Floats) -> float:
    """The dot product, without BLAS, whose result can depend on the number of threads."""
    total = 0.0
    for step in range(len(first)):
        total += first[step] * second[step]
    return total
