"""Panels that the three figures of the mapping share."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nested_resetting.drawing.style import LOOKS, ONE_COLUMN, canvas, label_panels
from nested_resetting.storage.tables import Table, rows_where

PARTICLES = (1, 2, 3)
# A lineage is a grey band, since the colours stand for the particles.
BAND: dict[str, Any] = {"color": "#c8c8c8", "linewidth": 4.5, "solid_capstyle": "butt", "zorder": 1}


def stacked_panels(paths: Table, *heights_cm: float) -> tuple[Figure, list[Axes]]:
    """Panels over one time axis, which ends at T."""
    figure = canvas(ONE_COLUMN, sum(heights_cm) + 1.6)
    panels = list(figure.subplots(len(heights_cm), sharex=True, height_ratios=heights_cm))
    panels[-1].set(xlabel="$rt$", xlim=(0, paths["rt"][-1]))
    label_panels(*panels, stacked=True)
    figure.align_ylabels()
    return figure, panels


def draw_particles(axes: Axes, paths: Table, resets: Table, *more: Line2D) -> None:
    """Each particle diffuses along a solid line, and jumps along a dotted one to a symbol."""
    for n, look in zip(PARTICLES, LOOKS, strict=False):
        own, times, x = rows_where(resets, n=n), paths["rt"], paths[f"x{n}"]
        cuts = np.searchsorted(times, own["rt"])
        for k, (start, end) in enumerate(pairwise([0, *cuts, len(times)])):
            landed = slice(max(k - 1, 0), k)
            piece = (
                np.append(own["rt"][landed], times[start:end]),
                np.append(own["landing"][landed], x[start:end]),
            )
            axes.plot(*piece, color=look.colour, linewidth=0.7)
        axes.vlines(own["rt"], x[cuts - 1], own["landing"], look.colour, ":", linewidth=0.7)
        axes.plot(own["rt"], own["landing"], **look.marked(linestyle="none", zorder=4))
    handles = [look.handle(f"$x_{n}$") for n, look in zip(PARTICLES, LOOKS, strict=False)]
    legend_above(axes, [*handles, *more])
    axes.set_ylabel("$x_n(t)$")


def draw_index(axes: Axes, paths: Table, resets: Table, suffix: str = "", **style: Any) -> Line2D:
    """The particle that carries a lineage. It changes at the very times of the lineage's resets."""
    style.setdefault("color", "black")
    handovers, carriers = rows_where(resets, **{f"on_chi{suffix}": 1}), paths[f"eta{suffix}"]
    times = [paths["rt"][0], *handovers["rt"], paths["rt"][-1]]
    (line,) = axes.step(times, [carriers[0], *handovers["n"], carriers[-1]], where="post", **style)
    axes.set(ylabel=r"$\eta(t)$", yticks=(0, *PARTICLES), ylim=(-0.45, 3.45))
    return line


def legend_above(axes: Axes, handles: list[Line2D]) -> None:
    axes.legend(
        handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, borderaxespad=0.1
    )
