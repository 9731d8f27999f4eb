"""Two lineages as one random walk, whose states are the pairs of nodes i < k.

The walk ends when the lineages meet, or when one of them reaches the source.
"""

import numpy as np
from scipy.sparse import csr_array, eye_array, kron

from nested_resetting.validation import Floats


def pair_rates(rates: csr_array) -> tuple[csr_array, csr_array]:
    """The rates from each pair to the other pairs, and to a meeting at each node."""
    size = rates.shape[0]
    first, second = np.triu_indices(size, 1)
    count = len(first)
    moves = csr_array(kron(rates, eye_array(size)) + kron(eye_array(size), rates))
    moves = moves[first * size + second]
    either = np.append(first * size + second, second * size + first), np.tile(np.arange(count), 2)
    folding = csr_array((np.ones(2 * count), either), shape=(size**2, count))
    return moves @ folding, moves[:, :: size + 1]


def pair_sums(values: Floats) -> Floats:
    """The sum values[i] + values[k] for each pair of nodes i < k."""
    return np.add.outer(values, values)[np.triu_indices(len(values), 1)]


def as_matrix(pairs: Floats, diagonal: Floats) -> Floats:
    """The symmetric matrix with the values `pairs` off its diagonal, and `diagonal` on it."""
    matrix, upper = np.diag(diagonal), np.triu_indices(len(diagonal), 1)
    matrix[upper] = matrix.T[upper] = pairs
    return matrix
