"""A user's network: how the signal degrades across it, and any simulation against theory."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from nested_resetting.drawing.style import (
    LOOKS,
    SHADES,
    TWO_COLUMNS,
    canvas,
    colour_bar,
    label_panels,
)
from nested_resetting.storage.tables import Table, Tables
from nested_resetting.studies.network.figures.distributions import draw_distributions
from nested_resetting.studies.network.figures.graph import draw_graph
from nested_resetting.studies.network.figures.names import (
    MOST_NAMED,
    PLAIN,
    hubs,
    labels_for,
    width_of,
)
from nested_resetting.studies.network.figures.panels import (
    draw_agreement,
    draw_by_depth,
    was_simulated,
)

_POINTS = 72 / 2.54  # in a centimetre
_MOST_DRAWN, _MOST_WRITTEN = 3000, 8  # nodes
_LOW_ROW = 5.5  # cm


def draw(tables: Tables) -> Figure:
    return (
        draw_distributions(tables) if len(tables["nodes"]["node"]) > _MOST_DRAWN else _whole(tables)
    )


def _whole(tables: Tables) -> Figure:
    """Panels are placed by hand, in centimetres, since names are fitted in between the nodes."""
    nodes, edges = tables["nodes"], tables["edges"]
    count, nodes = len(nodes["node"]), nodes | {"label": labels_for(nodes["node"])}
    height = 0.3 * count if 22 < count <= MOST_NAMED else 6.8 if count > 8 else 4.6
    figure = canvas(TWO_COLUMNS, _LOW_ROW + height + 2.1)
    figure.set_layout_engine("none")

    def panel(left: float, bottom: float, width: float, tall: float) -> Axes:
        whole = 2.54 * np.tile(figure.get_size_inches(), 2)
        return figure.add_axes(tuple(np.array([left, bottom, width, tall]) / whole))

    floor = _LOW_ROW + 1.5
    graph = panel(0.1, floor, 8.6, height)
    graph.set(xlim=(0, 8.6 * _POINTS), ylim=(0, height * _POINTS))
    dots = draw_graph(graph, nodes, edges, _fitted(nodes["variance"], logarithmic=True))
    _bar(dots, panel(1.7, floor - 0.5, 5.4, 0.22), "variance", nodes["variance"])
    named = np.argsort(nodes["rank"]) if count <= MOST_NAMED else _spaced_hubs(nodes, edges, height)
    left = 9.2 + max(map(width_of, nodes["label"][named])) / _POINTS
    correlations, pairs = panel(left, floor, 17.6 - left, height), tables["correlation_map"]
    apart = pairs["exact"][(pairs["row"] != pairs["column"]) | (count == 1)]
    image = _map(correlations, pairs, nodes, named, _fitted(apart))
    _bar(image, panel((left + 12.2) / 2, floor - 0.5, 5.4, 0.22), "correlation", apart)
    simulated = was_simulated(tables)
    lower = [panel(1.4, 0.95, 5.2 if simulated else 16.2, 3.9)]
    draw_by_depth(lower[0], nodes, tables["variance"] if simulated else None)
    if simulated:
        lower += [panel(8.0, 0.95, 4.6, 3.9), panel(13.0, 0.95, 4.6, 3.9)]
        draw_agreement(lower[1:], tables["variance"], tables["correlations"])
    label_panels(graph, correlations, *lower)
    return figure


def _fitted(values: np.ndarray, logarithmic: bool = False) -> Normalize:
    """A colour scale for the bulk of the values, so that a few outliers do not flatten it."""
    low, high = np.percentile(values, [2, 98] if len(values) > 50 else [0, 100])
    if high - low <= 1e-3 * high:
        low, high = 0.99 * low, 1.01 * high or 1
    return LogNorm(low, high) if logarithmic and high > 30 * low else Normalize(low, high)


def _bar(shaded: ScalarMappable, axes: Axes, label: str, values: np.ndarray) -> None:
    below, above = values.min() < shaded.norm.vmin, values.max() > shaded.norm.vmax
    ends = "both" if below and above else "min" if below else "max" if above else "neither"
    bar = colour_bar(shaded, axes, label, cax=axes, orientation="horizontal", extend=ends)
    if not isinstance(shaded.norm, LogNorm):
        bar.locator = MaxNLocator(4)


def _places_of_names(nodes: Table) -> np.ndarray:
    """Each node's own row of the map; or, where a name stands for a community, its middle row."""
    if len(nodes["node"]) <= MOST_NAMED:
        return nodes["rank"]
    sizes = np.bincount(nodes["community"])
    return np.asarray((np.cumsum(sizes) - (sizes - 1) / 2)[nodes["community"]])


def _spaced_hubs(nodes: Table, edges: Table, height: float) -> np.ndarray:
    """The hubs of those communities whose names have room beside the map."""
    kept: list[int] = []
    places = _places_of_names(nodes)
    line = 0.33 / height * len(nodes["node"])
    for row in hubs(nodes, edges):
        if np.all(np.abs(places[kept] - places[row]) > line):
            kept.append(row)
    return np.array(kept)


def _map(
    axes: Axes, pairs: Table, nodes: Table, named: np.ndarray, scale: Normalize
) -> ScalarMappable:
    count, side = len(nodes["node"]), math.isqrt(len(pairs["exact"]))
    block = pairs["column"][1] - 1 if side > 1 else 1
    edge = side * block + 0.5
    values = pairs["exact"].reshape(side, side).copy()
    if block == 1 < side:  # a node's correlation with itself would be off the scale
        np.fill_diagonal(values, np.nan)
        axes.set_facecolor("#c8c8c8")
    for (row, column), value in np.ndenumerate(values if count <= _MOST_WRITTEN else []):
        ink = "white" if scale(value) > 0.55 else "black"
        text = "1" if row == column else f"{value:.2f}"
        axes.text(column + 1, row + 1, text, color=ink, ha="center", va="center", size=8)
    image = axes.imshow(
        values,
        SHADES,
        scale,
        aspect="auto",
        extent=(0.5, edge, edge, 0.5),
        interpolation="none",
    )
    sizes = np.bincount(nodes["community"])[1:]
    for start, size in zip(np.cumsum(sizes) - sizes + 0.5, sizes, strict=True):
        if count / 100 < size < count:
            corners = start + size * np.array([[0, 1, 1, 0, 0], [0, 0, 1, 1, 0]])
            axes.plot(*corners, color=LOOKS[1].colour, linewidth=0.6)
    axes.set_yticks(_places_of_names(nodes)[named], nodes["label"][named], **PLAIN)
    axes.set(xticks=[], xlim=(0.5, count + 0.5), ylim=(count + 0.5, 0.5))
    axes.tick_params(direction="out", right=False, length=2, pad=1.5)
    order = "by community" if len(sizes) > 1 else "same order on both axes"
    if block > 1:
        order += f", means of {block} \N{MULTIPLICATION SIGN} {block}"
    axes.set_title(order, loc="right", size=8)
    return image
