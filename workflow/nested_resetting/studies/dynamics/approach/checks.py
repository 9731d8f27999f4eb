"""The independent check of each table of the approach to the steady state.

The exact values come from SciPy's Runge-Kutta method, which integrates the equations of the chain's
covariances and of its lineages' ages. The accumulation times are then integrals over those ages.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from nested_resetting.judging.independent import recount
from nested_resetting.judging.independent.ages import blurred
from nested_resetting.judging.independent.panels import on_panels
from nested_resetting.judging.independent.table_claims import Check, by_particle
from nested_resetting.measurement.observations import Observations
from nested_resetting.model import Chain
from nested_resetting.model.sources.point import Point
from nested_resetting.storage.tables import Table
from nested_resetting.studies.dynamics.approach.tables import Approach
from nested_resetting.validation import Floats


def checks(pooled: Observations) -> Mapping[str, Check]:
    run, chain, rates = Approach(pooled), pooled.arguments["chain"], pooled.arguments["rates"]
    theory, edges = _Theory(chain, np.array(rates)), chain.source.centre + pooled["edges"]
    shown = {n: k for k, n in enumerate(run.shown.tolist())}

    def steps(rows: Table) -> tuple[Any, dict[str, Any]]:
        found = np.abs(rows["t"][:, None] - pooled["times"]).argmin(axis=1)
        return found, {"t": pooled["times"][found]}

    def accumulation(rows: Table) -> dict[str, Any]:
        k = np.array([shown[n] for n in rows["n"].tolist()], int)
        bins = np.clip((edges[k] < rows["x"][:, None]).sum(axis=1) - 1, 0, edges.shape[1] - 2)
        low, high, steady = edges[k, bins], edges[k, bins + 1], pooled["steady"][:, k, bins]
        found = recount.columns(
            lambda span, relaxing, steady: (span * steady - relaxing) / steady,
            *(pooled["span"][:, k], pooled["relaxing"][:, k, bins], steady),
            floor=1e-4 * theory.crossing,
        )
        exact = [theory.in_a_bin(*row) for row in zip(rows["n"], low, high, strict=True)]
        return found | {
            "x": ((low + high) / 2, high - low),
            "exact": (np.array(exact), 0.01 * theory.crossing),
            "trusted": run.shortfall_of_bins(steady.mean(axis=0)) <= 1,
        }

    def accumulation_line(rows: Table) -> dict[str, Any]:
        return {"exact": (by_particle(rows, theory.at_points, "x"), 0.01 * theory.crossing)}

    def front(rows: Table) -> dict[str, Any]:
        (step, times), i = steps(rows), rows["n"] - 1
        return (times | recount.of_variances(pooled["powers"][:, step, i])) | {
            "exact": theory.covariances(rows["t"])[np.arange(len(i)), i, i],
            "trusted": run.shortfall_of_variances(step, rows["n"]) <= 1,
        }

    def steady_line(rows: Table) -> dict[str, Any]:
        ages = np.cumsum(1 / np.array(rates))[rows["n"] - 1]
        return {"steady": 2 * chain.diffusion * ages + chain.source.variance}

    def growth_line(rows: Table) -> dict[str, Any]:
        c, row, i = theory.covariances(rows["t"]), np.arange(len(rows["n"])), rows["n"] - 1
        return {"exact": c[row, i, i - 1] / np.sqrt(c[row, i, i] * c[row, i - 1, i - 1])}

    def growth(rows: Table) -> dict[str, Any]:
        (step, times), i = steps(rows), rows["n"] - 1
        ends = (pooled["powers"][:, step, end] for end in (i, i - 1))
        found = recount.columns(
            recount.pearson, pooled["products"][:, step, i - 1], *ends, floor=1e-4
        )
        trusted = run.shortfall_of_correlations(step, rows["n"], found["simulated"][0]) <= 1
        return times | found | growth_line(rows) | {"trusted": trusted}

    return {
        "accumulation": accumulation,
        "accumulation_exact": accumulation_line,
        "front": front,
        "front_exact": steady_line,
        "growth": growth,
        "growth_exact": growth_line,
    }


class _Theory:
    """The chain with these rates, and with the D and the source of `chain`."""

    def __init__(self, chain: Chain, rates: Floats) -> None:
        self._chain, self._rates = chain, rates
        self.crossing = float(np.sum(1 / rates))
        self._generator = np.diag(rates[1:], -1) - np.diag(rates)
        self._ages = cache(self._ages_of_all)

    def covariances(self, times: Floats) -> Floats:
        """The covariance matrix at each time. A copy hands a variance on whole."""
        chain, rates, size = self._chain, self._rates, len(self._rates)

        def change(flat: Floats) -> Floats:
            c = flat.reshape(size, size)
            flow, copied = self._generator @ c, np.append(chain.source.variance, c.diagonal()[:-1])
            total = flow + flow.T
            np.fill_diagonal(total, 2 * chain.diffusion + rates * (copied - c.diagonal()))
            return total.ravel()

        least = 1e-16 * chain.diffusion / rates.max()
        return self._solved(change, np.zeros(size**2), times, least).reshape(-1, size, size)

    def at_points(self, n: int, x: Floats) -> Floats:
        return self._accumulation_times(n, lambda source, stds: blurred(source, x, stds))

    def in_a_bin(self, n: int, low: float, high: float) -> float:
        def inside(source: Any, stds: Floats) -> Floats:
            return -np.diff(blurred(source, np.array([low, high]), stds, cumulative=True), axis=0)

        return float(self._accumulation_times(n, inside)[0])

    def _accumulation_times(self, n: int, spread: Callable[[Any, Floats], Floats]) -> Floats:
        """A lineage of age T is missing from the steady state for the time T, and waits instead."""
        times, weights, waiting = self._ages()
        source, stds = self._chain.source, np.sqrt(2 * self._chain.diffusion * times)
        before = waiting[:, n - 2] if n > 1 else 0.0
        arriving = weights * self._rates[n - 1] * (waiting[:, n - 1] - before)
        renewed, started = spread(source, stds), spread(Point(source.centre), stds)
        missing = renewed @ (times * arriving) - started @ (weights * waiting[:, n - 1])
        return missing / (renewed @ arriving)

    def _ages_of_all(self) -> tuple[Floats, Floats, Floats]:
        """Times, their weights in an integral, and the chance that each lineage is older."""
        earliest, latest = 1e-16 / self._rates.max(), 2 * self.crossing + 40 / self._rates.min()
        logs, weights = on_panels(np.arange(np.log(earliest), np.log(latest) + 0.4, 0.4))
        times = np.exp(logs)
        start = np.ones(len(self._rates))
        return times, weights * times, self._solved(self._generator.dot, start, times, 1e-14)

    def _solved(
        self, change: Callable[[Floats], Floats], start: Floats, times: Floats, least: float
    ) -> Any:
        """The solution of dy/dt = change(y), as [time, unknown], with the absolute error `least`.

        The values between two steps are accurate only if a step is no longer than the fastest
        reset.
        """
        distinct, places = np.unique(times, return_inverse=True)
        options = {"rtol": 1e-12, "atol": least, "max_step": 1 / self._rates.max()}
        span = (0, distinct[-1])
        found = solve_ivp(lambda _, y: change(y), span, start, "DOP853", distinct, **options)
        return found.y.T[places]
