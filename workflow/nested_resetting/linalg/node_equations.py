"""Choose and run a solver for the linear equations that have one unknown for each node.

The equations are (R_i + loss_i) x_i - sum_k W_ik x_k = gain_i. So x_i is the mean time integral of
the gain along a random walk from node i. Each solver returns x or raises `Unsolved`, in which case
the next solver is tried. docs/solvers.md has a table of which solver is used when.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.linalg.elimination import Elimination
from nested_resetting.linalg.forecast import Forecast, step_work
from nested_resetting.linalg.graphs import has_cycles, upstream_first
from nested_resetting.linalg.iteration import SparseSystem, Unsolved
from nested_resetting.linalg.rate_matrix import MOST_DENSE, RateMatrix
from nested_resetting.progress import Reporter
from nested_resetting.validation import Floats, Integers

# Up to these numbers of nodes, the dense elimination is used. Without a loss, one elimination
# serves for every gain. Each loss needs an elimination of its own, and a density takes hundreds of
# losses, so the sparse solvers then pay off at a smaller size.
_ALWAYS_DENSE, _ALWAYS_DENSE_WITH_LOSS = 1000, 200
# With more nodes, the estimate of the cost takes about as long as an easy solve.
_ALWAYS_FORECAST = 20_000
_FEW_STEPS, _MANY_STEPS = 120, 24_000
_MOST_WORK = 1.5e12  # multiplications, which take several minutes
_EDGE_SECONDS = 2e-6  # the rough time of a whole solve, per edge
_WIDE = 1e6  # if the rates differ by a larger factor, an error message names that as the cause

Solver = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats
    solver: str


class NodeEquations:
    """The node equations of one network, with cached factorisations and solutions.

    The choice of a solver depends only on the equations, so earlier calls never change a result.
    """

    def __init__(self, rates: RateMatrix) -> None:
        self._rates = rates
        self._solved: dict[bytes, Solution] = {}

    def solve(self, gain: Floats, loss: Floats | float | None = None) -> Solution:
        if loss is not None:
            return self._first_solution(gain, loss)
        # Variances, cost estimates and warnings ask for the same few solutions, so these are
        # cached.
        if (key := hashlib.sha256(gain.tobytes()).digest()) not in self._solved:
            self._solved[key] = self._first_solution(gain, None)
        return replace(self._solved[key], values=self._solved[key].values.copy())

    def _first_solution(self, gain: Floats, loss: Floats | float | None) -> Solution:
        tried = []
        for name, solver in self._choose(gain, loss):
            tried.append(name)
            with suppress(Unsolved):
                return Solution(solver(gain), name)
        raise InputError(
            f"this network cannot be solved accurately, because {self._obstacle(tried)}. The "
            f"solver for such cases takes at most {MOST_DENSE:,} nodes, and the network has "
            f"{self._rates.size:,}"
        )

    def _choose(self, gain: Floats, loss: Floats | float | None) -> Iterator[tuple[str, Solver]]:
        """The solvers that suit these equations, in the order in which they are tried."""
        size = self._rates.size
        large = size > (_ALWAYS_DENSE if loss is None else _ALWAYS_DENSE_WITH_LOSS)
        # The error bound of the sparse solvers needs a positive gain and no negative loss.
        if large and gain.min() > 0 and (loss is None or np.min(loss) >= 0):
            system = self._system if loss is None else SparseSystem(self._rates, loss)
            yield from self._sparse_solvers(system)
        if size <= MOST_DENSE:
            yield "elimination", partial(self._by_elimination, loss=loss)

    def _sparse_solvers(self, system: SparseSystem) -> Iterator[tuple[str, Solver]]:
        report = Reporter("a solve for all nodes", _EDGE_SECONDS * len(self._rates.rate))
        iterate = partial(system.by_iteration, report=report)
        if self._rates.size > _ALWAYS_FORECAST:
            yield "iteration", partial(iterate, steps=_FEW_STEPS)
        work, step = self._forecast.factorisation, step_work(system.matrix)
        if work > _MOST_WORK:
            yield "iteration", partial(iterate, steps=max(int(_MOST_WORK / step), _MANY_STEPS))
        elif work <= self._forecast.iteration:
            yield "factorisation", system.by_factorisation
        else:
            # The estimate for iteration is optimistic, so iteration is stopped once it has cost as
            # much as the factorisation would.
            yield "iteration", partial(iterate, steps=int(work / step))
            yield "factorisation", system.by_factorisation

    def _by_elimination(self, gain: Floats, loss: Floats | float | None) -> Floats:
        elimination = self._elimination if loss is None else self._eliminated(loss)
        values = np.empty(gain.shape)
        values[self._order] = elimination.solve(gain[self._order])
        return values

    def _obstacle(self, tried: list[str]) -> str:
        low, high = self._rates.rate.min(), self._rates.rate.max()
        if not tried:
            return "the moments of its nodes differ too widely for double precision"
        if "factorisation" not in tried:
            return (
                f"it mixes too slowly for iteration (its rates run from {low:g} to {high:g}), and "
                "it has too many long-range links for a sparse factorisation"
            )
        if high > _WIDE * low:
            return f"its rates, from {low:g} to {high:g}, differ too widely for double precision"
        return "its cycles trap values for too many copies to resolve in double precision"

    @cached_property
    def _system(self) -> SparseSystem:
        return SparseSystem(self._rates)

    @cached_property
    def _forecast(self) -> Forecast:
        return Forecast.of(self._system.matrix)

    @cached_property
    def _order(self) -> Integers:
        """The order of elimination. Without cycles it gives a triangular matrix, for speed."""
        rates = self._rates
        if has_cycles(rates.sparse()):
            return np.arange(rates.size)
        return upstream_first(rates.copier, rates.copied, rates.size)

    @cached_property
    def _elimination(self) -> Elimination:
        return self._eliminated(0.0)

    def _eliminated(self, loss: Floats | float) -> Elimination:
        inner, to_source = self._rates.dense()
        return Elimination(inner[np.ix_(self._order, self._order)], (to_source + loss)[self._order])
