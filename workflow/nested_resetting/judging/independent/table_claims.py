"""The two claims about a study's tables, which judge the numbers as they are written on disk.

The first claim works out every column once more, by other code than that which wrote it. The
second tests the written `simulated` and `error` against the written `exact`.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.judging.evidence import (
    Measure,
    allowance_for_skew,
    student_test,
    together,
    untested,
)
from nested_resetting.judging.verdict import Claim
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.storage.tables import Table, Tables, rows_where
from nested_resetting.validation import Floats

# A check takes a table, and returns by name what its columns should hold. In place of the values,
# it may give a pair: the values, and a size below which they need only be as accurate as that size.
Check = Callable[[Table], Mapping[str, Any]]

_ROUNDING = 1e-12  # the least relative error, since a correlation with oneself has none at all
_TINY = 1e-250  # below this size, underflow takes a number's digits


def no_check(table: Table) -> dict[str, Any]:
    """The check of a table that holds no result."""
    return {}


def by_particle(table: Table, curve: Callable[[int, Any], Floats], column: str) -> Floats:
    """For each row, `curve(n, x)` with the row's n and its value x in the column."""
    values = np.empty(len(table["n"]))
    for n, places in groups(table["n"]):
        values[places] = curve(n, table[column][places])
    return values


def claim(tables: Tables, checks: Mapping[str, Check], tolerance: float, how: str) -> Claim:
    """The claim that each table passes its check. `how` names the methods for the exact columns."""
    worst, culprit = 0.0, ""
    for name, table in tables.items():
        if name not in checks:
            raise InputError(
                f"the table {name!r} has no independent check: add one to its study's claims"
            )
        for column, deviation in _deviations(table, checks[name]).items():
            if deviation > worst:
                worst, culprit = deviation, f"{column} in {name}.csv"
    outcome = ""
    if worst > tolerance:
        outcome = (
            f"The largest relative difference is {worst:.2g}, for {culprit}, and the limit is "
            f"{tolerance:g}."
        )
    return Claim(
        "tables_second_route",
        "all",
        "An independent calculation gives the same numbers as the tables that the figures draw.",
        f"The {len(tables)} tables are read from disk. Simulated values and their errors are "
        f"worked out again from the simulation files by separate code, and exact values by {how}.",
        Measure(worst, tolerance, "relative"),
        outcome=outcome,
    )


def agreement_claim(tables: Tables, batches: int, shortfall: float, obstacle: str = "") -> Claim:
    """The claim that the trusted rows of the tables agree with their exact values.

    Args:
        tables: Those with the columns `simulated`, `error`, `exact` and `trusted` are judged.
        batches: The smallest number of batches behind any of the error bars.
        shortfall: How many times as long the run must be, for the advice if no row is trusted.
        obstacle: What keeps a short run from being trusted.
    """
    tests, left_out = [], 0
    for name, table in tables.items():
        if table.keys() >= {"simulated", "error", "exact", "trusted"}:
            rows = rows_where(table, trusted=1)
            left_out += len(table["error"]) - len(rows["error"])
            if len(rows["error"]):
                measured = Estimate(rows["simulated"], rows["error"])
                error = np.maximum(rows["error"], _ROUNDING * np.abs(rows["exact"]))
                floor = allowance_for_skew(1) * error
                test = student_test(measured, rows["exact"], batches, error, floor=floor)
                tests.append(test.about(f"a row of {name}.csv"))
    return Claim(
        "tables_simulated",
        "none",
        "In the tables, each simulated value that is marked as trusted agrees with its exact one.",
        "Student's t-test on the columns simulated, error and exact, as they are written. Each "
        "error is widened by half, since a row may be only just trusted and is then skewed.",
        replace(together(tests or [untested(max(shortfall, 2))]), left_out=left_out),
        "the standard error",
        obstacle,
        coarsest=math.inf,
        quantity="the value",
    )


def _deviations(table: Table, check: Check) -> dict[str, float]:
    try:
        with np.errstate(divide="ignore", invalid="ignore"):
            expected = check(table)
    except (LookupError, InputError):
        return {"the labels of a row": math.inf}  # they name something that was not simulated
    return {
        f"the column {column}": _deviation(table.get(column), values)
        for column, values in expected.items()
    }


def _deviation(found: Any, expected: Any) -> float:
    values, floor = expected if isinstance(expected, tuple) else (expected, _TINY)
    if found is None or np.shape(values) not in (found.shape, ()):
        return np.inf
    if not found.size:
        return 0.0
    if found.dtype.kind == "U":
        return 0.0 if np.array_equal(found, values) else np.inf
    with np.errstate(invalid="ignore", over="ignore"):
        gaps = np.abs(found - np.asarray(values, float)) / (np.abs(values) + floor)
        # A value may be left out in both, or be infinite in both.
        gaps[(found == values) | (np.isnan(found) & np.isnan(values))] = 0
    return float(np.nan_to_num(gaps, nan=np.inf, posinf=np.inf).max())
