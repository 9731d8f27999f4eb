"""Solve the pair equations of a small network by an elimination that never subtracts.

A covariance is the variance of the node where the two lineages meet, averaged over the meeting
place. Lineages that never meet contribute 0. Every covariance keeps all its digits, and the cost
grows as N^6.
"""

from nested_resetting.linalg.elimination import Elimination
from nested_resetting.linalg.pairs.equations import PairEquations
from nested_resetting.linalg.pairs.pair_walk import as_matrix, pair_rates, pair_sums
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats


def solve(equations: PairEquations, report: Reporter) -> Floats:
    moves, meetings = pair_rates(equations.rates)
    walk = Elimination(moves.toarray(), meetings.sum(axis=1) + pair_sums(equations.leak))
    return as_matrix(walk.solve(meetings @ equations.variances), equations.variances)
