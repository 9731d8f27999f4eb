"""Solve the pair equations of a network that is nearly a line, by a sparse factorisation.

The pairs of nodes on a line form a two-dimensional lattice, so the LU factors of their equations
stay sparse. These are also the networks on which iteration is slowest.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from nested_resetting.linalg.iteration import factorised
from nested_resetting.linalg.pairs.equations import PairEquations
from nested_resetting.linalg.pairs.pair_walk import as_matrix, pair_rates, pair_sums
from nested_resetting.linalg.pairs.refinement import from_both_sides
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats


def solve(equations: PairEquations, report: Reporter) -> Floats:
    # The factor keeps the matrix from being singular, even if cycles hold values for very long.
    totals = pair_sums(equations.totals) * (1 + 1e-14)
    factors = factorised(csr_array(diags_array(totals) - pair_rates(equations.rates)[0]))
    upper, zeros = np.triu_indices(equations.size, 1), np.zeros(equations.size)

    def inverse(residual: Floats) -> Floats:
        return as_matrix(factors.solve(residual[upper]), zeros)

    return from_both_sides(equations, inverse, report)


def bandwidth(rates: csr_array) -> int:
    """The largest |i - k| of any edge, after a reverse Cuthill-McKee ordering of the nodes."""
    place, edges = np.argsort(reverse_cuthill_mckee(rates + rates.T, True)), rates.tocoo()
    return int(np.abs(place[edges.row] - place[edges.col]).max())
