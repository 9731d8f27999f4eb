"""Choose the solver for the covariances of a network, as tabulated in docs/solvers.md."""

from dataclasses import dataclass

from nested_resetting.errors import InputError
from nested_resetting.linalg.graphs import has_cycles
from nested_resetting.linalg.iteration import Unsolved
from nested_resetting.linalg.pairs import banded, elimination, krylov, schur, spectrum, sweep
from nested_resetting.linalg.pairs.equations import PairEquations, Solver
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats

SOLVERS: dict[str, Solver] = {
    "sweep": sweep.solve,
    "spectrum": spectrum.solve,
    "banded": banded.solve,
    "krylov": krylov.solve,
    "elimination": elimination.solve,
    "schur": schur.solve,
}
ALWAYS_ELIMINATED = 60  # up to this many nodes, even the smallest covariances keep all their digits
_MOST_ELIMINATED, _MOST_BANDED, _MOST_FOR_SCHUR = 100, 1500, 600  # nodes
_NARROW = 4  # the widest band of W for which the sparse factors stay small


@dataclass(frozen=True, eq=False)
class Solution:
    covariances: Floats
    solver: str


def choose(equations: PairEquations) -> list[str]:
    """The names of the solvers that suit these equations, in the order in which they are tried."""
    size, rates = equations.size, equations.rates
    if not has_cycles(rates):
        return ["sweep"]
    if size <= ALWAYS_ELIMINATED:
        return ["elimination"]
    suits = {
        "spectrum": spectrum.symmetrising_scales(rates) is not None,
        "banded": size <= _MOST_BANDED and banded.bandwidth(rates) <= _NARROW,
        "krylov": True,
        "elimination": size <= _MOST_ELIMINATED,
        "schur": _MOST_ELIMINATED < size <= _MOST_FOR_SCHUR,
    }
    return [name for name, suitable in suits.items() if suitable]


def solve(equations: PairEquations) -> Solution:
    """The result of the first solver that reaches its accuracy.

    If no solver does, the error gives the reason why the last one failed.
    """
    names, what = choose(equations), f"the covariances of {equations.size:,} nodes"
    report = Reporter(what, 0.0 if names == ["sweep"] else seconds_for_pairs(equations.size))
    for name in names:
        try:
            return Solution(SOLVERS[name](equations, report), name)
        except Unsolved as failure:
            cause = str(failure)
    raise InputError(
        f"{what} cannot be computed accurately for this network, because {cause}; "
        "`sample` can estimate them"
    )


def seconds_for_pairs(nodes: int) -> float:
    """The rough time on one core for the covariance matrix of a network with cycles."""
    return 1e-9 * nodes**3
