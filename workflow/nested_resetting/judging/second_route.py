"""Every plotted number is checked: theory by a second route, and the rest against its source."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from nested_resetting.errors import InputError
from nested_resetting.exact.numerics.grouping import groups
from nested_resetting.judging.evidence import Measure
from nested_resetting.judging.verdict import Claim
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.validation import Floats

# From a table to its theory columns. A pair is the values, and a size below which they only need
# to be as accurate as that size is.
Route = Callable[[Table], Mapping[str, Any]]

_TINY = 1e-250  # below it, underflow takes the digits


def no_theory(table: Table) -> dict[str, Any]:
    """The route of a table that holds only simulated numbers, or a drawing's."""
    return {}


def by_particle(table: Table, curve: Callable[[int, Any], Floats], column: str) -> Floats:
    """For each row, `curve(n, x)` with the row's n and its value x in the column."""
    values = np.empty(len(table["n"]))
    for n, places in groups(table["n"]):
        values[places] = curve(n, table[column][places])
    return values


def claim(
    tables: Tables, again: Tables, routes: Mapping[str, Route], tolerance: float, how: str
) -> Claim:
    """`again` holds the tables made anew from the simulation files."""
    deviations = {}
    for name, table in tables.items():
        if name not in routes:
            raise InputError(
                f"the table {name!r} has no second route: add one to its study's claims"
            )
        for column, expected in again.get(name, {}).items():
            deviations[name, column] = _deviation(table.get(column), expected)
        if all(deviations[name, column] <= tolerance for column in again.get(name, {})):
            for column, expected in routes[name](table).items():
                deviations[name, column] = _deviation(table[column], expected)
    (name, column), worst = max(deviations.items(), key=lambda entry: entry[1])
    culprit = ""
    if worst > tolerance:
        culprit = f" The worst is `{column}` in `{name}`; if it was edited, delete it."
    return Claim(
        "tables_second_route",
        "all",
        "Every number in the tables that the figures draw is right.",
        f"The {len(tables)} tables are read from disk. Simulated columns are made anew from the "
        f"simulation files, and theory columns by {how}.{culprit}",
        Measure(worst, tolerance, "relative"),
    )


def _deviation(found: Any, expected: Any) -> float:
    values, floor = expected if isinstance(expected, tuple) else (expected, _TINY)
    if found is None or np.shape(values) not in (found.shape, ()):
        return np.inf
    if not found.size or (
        found.dtype.kind == "f" and np.isnan(found).all() and np.isnan(values).all()
    ):
        return 0.0  # it is empty, or was left out
    if found.dtype.kind == "U":
        return 0.0 if np.array_equal(found, values) else np.inf
    with np.errstate(invalid="ignore"):
        gaps = np.abs(found - np.asarray(values, float)) / (np.abs(values) + floor)
    return float(np.nan_to_num(gaps, nan=np.inf, posinf=np.inf).max())
