"""The differences that the claims judge, in error bars."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from nested_resetting.study import LOOKS, TWO_COLUMNS, canvas, label_panels, rows_where

# For each panel: the table, its heading, and the two columns that are compared.
_PANELS = (
    ("density", "densities", "simulated", "exact"),
    ("variances", "variances", "simulated", "exact"),
    ("correlations", "correlations", "simulated", "exact"),
    ("forward", "forward draws", "forward", "backward"),
)


def draw(tables: Any) -> Figure:
    names = tables["models"]["variation"]
    figure = canvas(TWO_COLUMNS, 2 + 0.75 * len(names))
    panels = figure.subplots(1, len(_PANELS), sharex=True, sharey=True)
    widest = 4.5
    for axes, (table, heading, found, expected) in zip(panels, _PANELS, strict=True):
        axes.axvspan(-2, 2, color="#ececec", linewidth=0)
        for place, (name, look) in enumerate(zip(names, cycle(LOOKS), strict=False)):
            rows = rows_where(tables[table], variation=name, trusted=1)
            gaps = (rows[found] - rows[expected]) / rows["error"]
            style = {"color": look.colour, "marker": look.marker, "markerfacecolor": "none"}
            heights = place + np.linspace(-0.3, 0.3, len(gaps))
            axes.plot(gaps, heights, linestyle="none", markersize=2.5, **style)
            widest = max(widest, 1.1 * np.abs(gaps[np.isfinite(gaps)]).max(initial=0))
        axes.set_title(heading)
    labels = [name if len(name) <= 16 else f"{name[:15]}…" for name in names]
    panels[0].set_yticks(range(len(names)), labels)
    panels[0].set(xlim=(-widest, widest), ylim=(len(names) - 0.5, -0.5))
    figure.supxlabel("difference, in standard errors", fontsize=9)
    label_panels(*panels)
    return figure
