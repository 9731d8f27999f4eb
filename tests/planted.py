"""Plant a fault in each column of a table, and find a table's values in a panel."""

import numpy as np
from matplotlib.collections import LineCollection

from nested_resetting.drawing.style import UNTRUSTED
from nested_resetting.judging.independent import table_claims

# These columns only place a symbol on the page, or are free text. They state no result.
LAYOUT = {"nodes": {"x", "y"}, "walkers": {"panel", "walker", "site"}, "notes": {"message"}}
LAYOUT["reach_exact"] = {"message"}  # both sources give the same curve
# A row that is relabelled stays true where its curve is flat, so this curve is cut to its rise.
STEEP = {"relaxation_variance_exact": slice(1, 20)}


def holds(tables, checks, tolerance):
    found = table_claims.claim(tables, checks, tolerance, "").evidence
    return found.deviation <= found.threshold


def _finite_and_large(values):
    """The entries that a factor changes, which an infinite one is not."""
    return np.flatnonzero(np.isfinite(values) & (np.abs(values) > 1e-100))


def with_one_fault(values, column, rng):
    """One entry is 0.5 % off, one higher, the other of 0 and 1, or another name."""
    wrong = values.copy()
    if values.dtype.kind == "U":
        wrong[0] = next((name for name in values if name != values[0]), "?")
    elif values.dtype.kind == "f" and (large := _finite_and_large(values)).size:
        wrong[rng.choice(large)] *= 1.05 if column == "error" else 1.005
    else:
        row = rng.integers(len(values))
        wrong[row] = 1 - values[row] if set(values) == {0, 1} else values[row] + 1
    return wrong


def missed_faults(tables, checks_for, tolerance):
    assert holds(tables, checks_for(tables), tolerance)
    rng, missed = np.random.default_rng(0), []
    for name, rows in tables.items():
        rows = {column: values[STEEP.get(name, slice(None))] for column, values in rows.items()}
        for column, values in rows.items():
            if len(values) and column not in LAYOUT.get(name, ()) and (values == values).all():
                planted = {name: rows | {column: with_one_fault(values, column, rng)}}
                if holds(planted, checks_for(tables | planted), tolerance):
                    missed.append((name, column))
    return missed


def points_in(axes, crosses=None):
    """The points of lines, symbols and bars. `crosses` selects the untrusted ones, or the rest."""
    lines = [line for line in axes.lines if crosses in (None, line.get_marker() == UNTRUSTED)]
    parts = [line.get_xydata() for line in lines]
    for bars in axes.collections if not crosses else ():
        parts += bars.get_segments() if isinstance(bars, LineCollection) else []
    return np.vstack([np.empty((0, 2)), *parts])


def are_among(points, x, y):
    near = np.isclose(y[:, None], points[:, 1], rtol=1e-9, atol=1e-9)
    if x is not None:
        near &= np.isclose(x[:, None], points[:, 0], rtol=1e-9, atol=1e-12)
    return near.any(axis=1) | np.isnan(y)
