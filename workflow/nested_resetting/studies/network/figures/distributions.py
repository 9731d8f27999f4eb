"""A network that is too large for anyone to read its graph, as distributions over its nodes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from nested_resetting.drawing.style import LOOKS, TWO_COLUMNS, canvas, label_panels
from nested_resetting.storage.tables import Tables
from nested_resetting.studies.network.figures.panels import (
    depth_axis,
    draw_agreement,
    was_simulated,
)

_BAND = LOOKS[5].colour


def draw_distributions(tables: Tables) -> Figure:
    nodes, pairs, simulated = tables["nodes"], tables["correlation_map"], was_simulated(tables)
    has_pairs = len(pairs["exact"]) > 0
    figure = canvas(TWO_COLUMNS, 11.5)
    grid, lower = figure.add_gridspec(2, 6), 1
    if simulated:
        lower = 3 if has_pairs else 2
    top = [figure.add_subplot(grid[0, k : k + 3]) for k in (0, 3)]
    bottom = [figure.add_subplot(grid[1, k : k + 6 // lower]) for k in range(0, 6, 6 // lower)]
    _histogram(top[0], nodes["variance"], "variance", "nodes")
    if has_pairs:
        block = pairs["column"][1] - 1
        means = pairs["exact"][pairs["row"] < pairs["column"]]
        _histogram(
            top[1], means, f"mean correlation of {block} nodes with {block} others", "blocks"
        )
    else:
        _histogram(top[1], nodes["excess_kurtosis"], "excess kurtosis", "nodes")
    _by_depth(bottom[0], tables)
    if simulated:
        draw_agreement(list(bottom[1:]), tables["variance"], tables["correlations"])
    left_out = "the graph and the map of its pairs" if has_pairs else "the graph and all pairs"
    figure.suptitle(f"{len(nodes['node']):,} nodes. Left out at this size: {left_out}.", size=8)
    label_panels(*top, *bottom)
    return figure


def _histogram(axes: Axes, values: np.ndarray, name: str, counted: str) -> None:
    low, high = values.min(), values.max()
    if high - low <= 1e-9 * abs(high):
        low, high = low - 0.01 * abs(low) - 1e-9, high + 0.01 * abs(high) + 1e-9
    logarithmic = 0 < 30 * low < high
    edges = np.geomspace(low, high, 61) if logarithmic else np.linspace(low, high, 61)
    axes.stairs(np.histogram(values, edges)[0], edges, fill=True, color=LOOKS[0].colour)
    axes.set(xlabel=name, ylabel=counted, yscale="log", ylim=(0.5, None))
    if logarithmic:
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(4))


def _by_depth(axes: Axes, tables: Tables) -> None:
    """Draw the range and the median of the variances at each depth."""
    nodes = tables["nodes"]
    order = np.lexsort((nodes["variance"], nodes["depth"]))
    depths, first, counts = np.unique(nodes["depth"][order], return_index=True, return_counts=True)
    low, median, high = (nodes["variance"][order][first + k] for k in (0, counts // 2, counts - 1))
    if len(depths) > 60:
        axes.fill_between(depths, low, high, color=_BAND, linewidth=0)
        axes.plot(depths, median, color="black", linewidth=0.8)
    else:
        axes.bar(depths, high - low, 0.7, low, color=_BAND)
        axes.hlines(median, depths - 0.35, depths + 0.35, color="black", linewidth=0.8)
    axes.use_sticky_edges = False
    median_line = Line2D([], [], color="black", linewidth=0.8, label="median")
    depth_axis(axes, nodes, [median_line, Patch(color=_BAND, label="range")])
