"""Iterative refinement: solve the pair equations accurately, given an approximate inverse."""

from collections.abc import Callable

import numpy as np

from nested_resetting.linalg.iteration import Unsolved
from nested_resetting.linalg.pairs.equations import PairEquations
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats

Map = Callable[[Floats], Floats]

_ROUNDS = 40
_SETTLED, _AGREED = 1e-13, 1e-10  # relative to sqrt(c_ii c_kk)


def from_both_sides(equations: PairEquations, inverse: Map, report: Reporter) -> Floats:
    """Refine the covariances from two starting points, and require that the results agree.

    One start has no correlations, and the other has the strongest possible ones. `inverse` turns a
    residual into a correction with zero diagonal that roughly cancels the residual. If `inverse`
    fails to reduce some part of the error, the two results stay apart and `Unsolved` is raised.
    """
    variances, ends = equations.variances, []
    scales = np.sqrt(np.outer(variances, variances))
    for matrix in (np.diag(variances), np.minimum.outer(variances, variances)):
        for _ in range(_ROUNDS):
            report("refining")
            matrix += (change := inverse(equations.residual(matrix)))
            if np.all(np.abs(change) <= _SETTLED * scales):
                break
        ends.append(matrix)
    if not np.all(np.abs(ends[1] - ends[0]) <= _AGREED * scales):
        raise Unsolved("its cycles trap values for too long, compared with its fastest rate")
    return np.maximum(ends[0], 0)
