"""The claims about the approach to the steady state: one for each panel of its figure."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from nested_resetting.judging.evidence import Comparisons, student_test, untested
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.observations import Observations
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.studies.dynamics.approach.tables import Approach

_RENEWED = 0.1  # the share of chains with a source draw, from which on a value must be resolved
_SLACK = 4  # the realisations grow more slowly than the setting, once they are ample


def simulated_claims(pooled: Observations, tables: Tables) -> Iterator[Claim]:
    run, batches = Approach(pooled), len(pooled["span"])
    method = (
        f"Student's t-test on batches of chains, {run.draws:,} in all, from `sample` with `time`"
    )
    bins, crossing = tables["accumulation"], sum(1 / rate for rate in pooled.arguments["rates"])
    shortfall = run.shortfall_of_bins(_shares(run, bins))
    scales = np.maximum(np.abs(bins["exact"]), crossing)
    yield Claim(
        "accumulation_time_simulated",
        "none",
        "The simulated accumulation times equal the exact ones.",
        f"{method}. The share of positions in each bin is integrated over time, and divided by its "
        "share of independent steady-state draws. Rare bins are left out.",
        _compared(bins, bins["trusted"] == 1, batches, scales, shortfall),
        "each accumulation time, or of the sum of all waiting times 1/r if that is longer",
        slack=_SLACK,
        quantity="an accumulation time",
    )
    front = tables["front"]
    steps, n = _steps(run, front), front["n"]
    shortfall = run.shortfall_of_variances(steps, n)
    yield Claim(
        "front_simulated",
        "none",
        "Along the chain, the simulated variances at a time t equal the exact ones.",
        f"{method}. A variance that depends on the first few source draws is left out.",
        _compared(front, _is_due(run, steps, n, shortfall), batches, front["exact"], shortfall),
        "each variance",
        slack=_SLACK,
        quantity="a variance",
    )
    growth = tables["growth"]
    steps, n = _steps(run, growth), growth["n"]
    shortfall = run.shortfall_of_correlations(steps, n, growth["simulated"])
    is_due = _is_due(run, steps, n, shortfall) & _is_due(run, steps, n - 1, shortfall)
    yield Claim(
        "correlation_growth_simulated",
        "none",
        "The simulated correlations of neighbours grow in time as the exact ones do.",
        f"{method}. A correlation that depends on the first few source draws is left out.",
        _compared(growth, is_due, batches, 1.0, shortfall),
        "a full correlation",
        slack=_SLACK,
        quantity="a correlation",
    )


def _shares(run: Approach, rows: Table) -> Any:
    """The share of the steady-state draws in the bin of each row."""
    k = np.minimum(np.searchsorted(run.shown, rows["n"]), len(run.shown) - 1)
    inner_edges = run.model.source.centre + run.pooled["edges"][k, 1:-1]
    return run.pooled["steady"].mean(axis=0)[k, np.sum(inner_edges < rows["x"][:, None], axis=1)]


def _steps(run: Approach, rows: Table) -> Any:
    return np.abs(rows["t"][:, None] - run.pooled["times"]).argmin(axis=1)


def _is_due(run: Approach, steps: Any, n: Any, shortfall: Any) -> Any:
    """Whether a row must be judged. Early on, a few chains with a source draw may decide it."""
    is_tame = (run.renewed[steps, n - 1] > _RENEWED) | (run.kurtoses[steps, n - 1] < 2 * 6)
    return (shortfall <= 1) | is_tame


def _compared(rows: Table, kept: Any, batches: int, scale: Any, shortfall: Any) -> Comparisons:
    if not kept.any():
        return untested(100)
    measured = Estimate(rows["simulated"][kept], rows["error"][kept])
    scales = np.broadcast_to(scale, kept.shape)[kept]
    test = student_test(measured, rows["exact"][kept], batches, scales, shortfall[kept])
    return replace(test.about([f"particle {n}" for n in rows["n"][kept]]), left_out=int(sum(~kept)))
