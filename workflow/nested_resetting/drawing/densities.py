"""Densities on a log axis: exact lines under simulated symbols."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from nested_resetting.drawing.style import LOOKS, SMALL, Look, legend_on_top
from nested_resetting.storage.tables import Table, rows_where

_DECADES = 5.5


def draw_densities(
    axes: Axes, simulated: Table, exact: Table, by: str, looks: Sequence[Look] = LOOKS
) -> None:
    """Draw one curve, with its symbols, for each value in the column `by`."""
    values, peak = np.unique(exact[by]), exact["exact"].max()
    lowest_peak = min(rows_where(exact, **{by: value})["exact"].max() for value in values)
    floor = min(peak * 10**-_DECADES, lowest_peak / 300)
    handles = []
    for value, look in zip(values, looks, strict=False):
        line, points = rows_where(exact, **{by: value}), rows_where(simulated, **{by: value})
        axes.plot(line["x"], np.maximum(line["exact"], floor / 1e3), color=look.colour)
        look.symbols(axes, points["x"], points, **SMALL)
        handles.append(look.handle(f"${by}={value:g}$"))
    visible = exact["x"][exact["exact"] >= floor]
    axes.set(yscale="log", ylim=(floor, peak), xlim=(visible.min(), visible.max()), xlabel="$x$")
    axes.yaxis.set_major_locator(LogLocator(numticks=5))
    axes.yaxis.set_minor_locator(NullLocator())
    legend_on_top(axes, handles, room=0.27)
