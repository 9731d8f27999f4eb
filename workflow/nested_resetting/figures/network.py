"""A user's network: the graph, exact beside simulated correlations, and the variance by node."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D

from nested_resetting.figures.graph import draw_graph
from nested_resetting.figures.names import MOST_NAMED, name_ticks
from nested_resetting.figures.style import LOOKS, TWO_COLUMNS, Tables, canvas, label_panels
from nested_resetting.storage.tables import Table

_MOST_SYMBOLS = 60


def draw(tables: Tables) -> Figure:
    names, pairs = tables["variance"]["node"].tolist(), tables["correlations"]
    figure = canvas(TWO_COLUMNS, 16.5 if 14 < len(names) <= MOST_NAMED else 12.5)
    rows = figure.add_gridspec(2, height_ratios=[1, 1.15])
    top, bottom = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    graph, variance = top.subplots(1, 2, width_ratios=[1.15, 1])
    exact, simulated = bottom.subplots(1, 2)
    draw_graph(graph, tables["edges"])
    _variances(variance, tables["variance"], names)
    _matrix(exact, pairs, "exact", names)
    image = _matrix(simulated, pairs, "simulated", names)
    bottom.colorbar(image, ax=simulated, label="correlation", aspect=22).ax.tick_params(
        direction="out"
    )
    label_panels(graph, variance, exact, simulated)
    return figure


def _matrix(axes: Axes, pairs: Table, column: str, names: list[str]) -> AxesImage:
    """Pairs that were not measured stay white."""
    place = {name: k for k, name in enumerate(names)}
    rows, columns = ([place[name] for name in pairs[end]] for end in ("node", "other"))
    values = np.full((len(names), len(names)), np.nan, np.float32)
    np.fill_diagonal(values, 1)
    values[rows, columns] = values[columns, rows] = pairs[column]
    edge = len(names) + 0.5
    smoothing = "none" if len(names) <= 500 else "nearest"
    image = axes.imshow(
        values,
        "viridis",
        Normalize(0, 1),
        aspect="auto",
        extent=(0.5, edge, edge, 0.5),
        interpolation=smoothing,
    )
    name_ticks(axes.xaxis, names)
    name_ticks(axes.yaxis, names)
    axes.tick_params(direction="out", top=False, right=False)
    axes.set_title(column)
    return image


def _variances(axes: Axes, variances: Table, names: list[str]) -> None:
    x, exact = np.arange(1, len(names) + 1), variances["exact"]
    axes.hlines(exact, x - 0.4, x + 0.4, color="black", capstyle="projecting")
    LOOKS[0].symbols(
        axes,
        x,
        variances,
        markersize=3.6 if len(names) <= _MOST_SYMBOLS else 1.5,
        zorder=3 if len(names) <= _MOST_SYMBOLS else 1,
    )
    name_ticks(axes.xaxis, names)
    if exact.max() > 100 * exact.min():
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, 1.1 * max(exact.max(), variances["simulated"].max()))
    axes.set_ylabel("variance")
    handles = [
        Line2D([], [], color="black", label="exact"),
        LOOKS[0].handle("simulated", linestyle="none"),
    ]
    axes.legend(
        handles=handles, loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0.1
    )
