"""Densities on a log axis: exact lines under simulated symbols."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from nested_resetting.drawing.style import LOOKS, NEUTRAL, SMALL, Look, trusted_rows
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
    axes.set(yscale="log", xlim=(visible.min(), visible.max()), xlabel="$x$")
    axes.yaxis.set_major_locator(LogLocator(numticks=5))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(floor, 2 * peak)
    if not trusted_rows(simulated).all():
        cross = NEUTRAL.crosses(axes, [], [], SMALL["markersize"])
        axes.add_artist(axes.legend([cross], ["few samples"], loc="lower center", handlelength=0.6))
    axes.legend(handles=handles, loc="best", handlelength=1.4)
