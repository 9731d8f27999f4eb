"""The panels of a network that do not depend on its size: variances by depth, and differences."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from nested_resetting.drawing.style import LOOKS, PALE, UNTRUSTED, draw_differences, trusted_rows
from nested_resetting.errors import plural
from nested_resetting.storage.tables import Table, Tables

_MOST_SYMBOLS, _MOST_BANDS = 100, 60


def depth_axis(axes: Axes, nodes: Table, handles: list[Any]) -> None:
    """Each depth is a band of its own, so that a place within it is not read as a fraction."""
    exact, deepest = nodes["variance"], nodes["depth"].max()
    for depth in range(2, deepest + 1, 2) if deepest <= _MOST_BANDS else ():
        axes.axvspan(depth - 0.5, depth + 0.5, color=PALE, linewidth=0, zorder=0)
    axes.set(xlabel="copies from the source", ylabel="variance", xlim=(0.5, deepest + 0.5))
    axes.set_yscale("log" if exact.max() > 30 * exact.min() else "linear")
    axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    axes.tick_params(axis="x", which="both", length=0)
    place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0.1}
    axes.legend(handles=handles, ncols=2, handlelength=1.2, **place)


def draw_by_depth(axes: Axes, nodes: Table, measured: Table | None) -> None:
    """Within its band, each node has a dash of its own, in the order of their variances."""
    exact, few = nodes["variance"], len(nodes["node"]) <= _MOST_SYMBOLS
    x, half = np.empty((2, len(exact)))
    for depth in np.unique(nodes["depth"]):
        own = np.flatnonzero(nodes["depth"] == depth)
        own, edges = own[np.argsort(exact[own])], depth + np.linspace(-0.42, 0.42, len(own) + 1)
        x[own], half[own] = (edges[1:] + edges[:-1]) / 2, 0.42 / len(own)
    dashes: dict[str, Any] = {"color": "black", "linewidth": 0.8}
    axes.hlines(exact, x - half, x + half, capstyle="round", zorder=2 if few else 4, **dashes)
    handles = [Line2D([], [], label="exact", **dashes)]
    if measured is not None:
        style = (
            {"markersize": 3.2} if few else {"markersize": 1.2, "elinewidth": 0.5, "alpha": 0.35}
        )
        LOOKS[0].symbols(axes, x, measured, **style)
        look = LOOKS[0] if trusted_rows(measured).any() else replace(LOOKS[0], marker=UNTRUSTED)
        handles.append(look.handle("simulated", linestyle="none"))
    depth_axis(axes, nodes, handles)


def was_simulated(tables: Tables) -> bool:
    return "variance" in tables and len(tables["variance"]["node"]) > 0


def draw_agreement(panels: list[Axes], variances: Table, pairs: Table) -> None:
    """Simulation against theory. If there is only one panel, it shows the variances."""
    cases = (variances, "variance", "node"), (pairs, "correlation", "pair")
    reaches = []
    for axes, (table, name, noun) in zip(panels, cases, strict=False):
        count, untrusted = len(table["exact"]), int(np.sum(~trusted_rows(table)))
        size = float(np.clip(12 / max(count, 1) ** 0.3, 0.9, 3.2))
        dots = {"markersize": size, "markerfacecolor": LOOKS[0].colour, "markeredgewidth": 0}
        reaches.append(draw_differences(axes, table["exact"], table, LOOKS[0], **dots))
        axes.set_xlabel(f"exact {name}")
        axes.xaxis.set_major_locator(MaxNLocator(4))
        crosses = f"\n\N{MULTIPLICATION SIGN}: {untrusted:,} not trusted" if untrusted else ""
        axes.set_title(plural(count, noun) + crosses, loc="right", size=8, linespacing=1.0)
    for axes in panels:
        axes.set_ylim(-max(reaches), max(reaches))
    if variances["exact"].max() > 30 * variances["exact"].min():
        panels[0].set_xscale("log")
    panels[0].set_ylabel("(simulated \N{MINUS SIGN} exact) / error")
    for axes in panels[1:]:
        axes.tick_params(labelleft=False)
