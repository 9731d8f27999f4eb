"""One row for each variation: its densities, its spread along the chain, and its correlations."""

from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nested_resetting.study import LOOKS, TWO_COLUMNS, canvas, label_panels, rows_where

_PAPERS: dict[str, Any] = {"color": "#777777", "linestyle": "--", "linewidth": 0.9, "zorder": 1}
_FIRST, _LAST, _ALONG = LOOKS[:3]
_SMALL = {"markersize": 3.0}
_TITLE_WIDTH = 30  # letters
_TALLEST = 21.5  # cm, so that the figure and its caption fit on a page


def draw(tables: Any) -> Figure:
    models = tables["models"]
    names, orders = models["variation"][1:], models["moments_finite_below"][1:]
    figure = canvas(TWO_COLUMNS, min(1.6 + 3.8 * len(names), _TALLEST))
    panels = figure.subplots(len(names), 3, squeeze=False)
    label_panels(*panels.flat)
    for name, order, title, (left, middle, right) in zip(
        names, orders, models["title"][1:], panels, strict=True
    ):
        _densities(left, tables, name)
        middle.set_title(fill(title, _TITLE_WIDTH), fontsize=8, fontweight="bold")
        if order > 4:
            _spread(middle, tables["variances"], name, r"Var$(x_n)$")
            _decay(right, tables["correlations"], name, "$C$")
        else:
            _spread(middle, tables["widths"], name, "width")
            _decay(right, tables["rank_correlations"], name, "rank $C$")
    first = tables["correlations"]["n"][0]
    for axes, label in zip(panels[-1], ("$x$", "$n$", f"$j$, for $n = {first}$"), strict=True):
        axes.set_xlabel(label)
    figure.legend(handles=_legend(figure, tables), loc="outside upper center", ncols=3)
    return figure


def _legend(figure: Figure, tables: Any) -> list[Line2D]:
    """An entry for each kind of symbol and of line that the figure has."""
    symbols: dict[str, Any] = {"linestyle": "none", **_SMALL}
    handles = [
        _FIRST.handle("simulated density, $n = 1$", **symbols),
        _LAST.handle(f"simulated density, $n = {tables['density']['n'].max()}$", **symbols),
        _ALONG.handle("simulated spread or correlation", **symbols),
    ]
    if any(line.get_marker() == "x" for axes in figure.axes for line in axes.lines):
        cross: dict[str, Any] = {"color": "black", "marker": "x", "markeredgewidth": 0.6}
        handles.append(Line2D([], [], label="too few draws for an error bar", **cross, **symbols))
    exact = Line2D([], [], color="black", label="exact, in the colour of its symbols")
    return [*handles, exact, Line2D([], [], label="the paper's model", **_PAPERS)]


def _densities(axes: Axes, tables: Any, name: str) -> None:
    bins = rows_where(tables["density"], variation=name)
    for n, look in zip(np.unique(bins["n"]), (_FIRST, _LAST), strict=True):
        for variation, style in (("paper", _PAPERS), (name, {"color": look.colour})):
            curve = rows_where(tables["density_exact"], variation=variation, n=n)
            axes.plot(curve["x"], curve["exact"], **style)
        rows = _above_zero(rows_where(bins, n=n))
        look.symbols(axes, rows["x"], rows, **_SMALL)
    shown = _above_zero(bins)["simulated"]
    axes.set(ylabel="$P_n(x)$", yscale="log", ylim=(shown.min() / 2, 2.5 * shown.max()))
    axes.set_xlim((bins["x"] - bins["width"]).min(), (bins["x"] + bins["width"]).max())


def _spread(axes: Axes, data: Any, name: str, label: str) -> None:
    _along(axes, data, name, "n", rows_where(data, variation=name))
    axes.set(ylabel=label, ylim=(0, None))


def _decay(axes: Axes, data: Any, name: str, label: str) -> None:
    rows, papers = (_above_zero(rows_where(data, variation=each)) for each in (name, "paper"))
    if not len(rows["j"]) or np.any(rows_where(data, variation=name).get("exact") == 0):
        _along(axes, data, name, "j", rows_where(data, variation=name))
        axes.set_ylabel(label)  # the particles are uncorrelated, so the axis stays linear
        return
    _along(axes, data, name, "j", rows)
    lowest = np.append(rows["simulated"], papers["simulated"]).min(initial=0.2)
    axes.set(ylabel=label, yscale="log", ylim=(lowest / 3, 1.3))


def _along(axes: Axes, data: Any, name: str, x: str, shown: Any) -> None:
    """Where the paper's model has no exact result, its line joins its simulated values."""
    papers, own = rows_where(data, variation="paper"), rows_where(data, variation=name)
    line = papers if "exact" in data else _above_zero(papers)
    axes.plot(line[x], line.get("exact", line["simulated"]), **_PAPERS)
    if "exact" in data:
        axes.plot(own[x], own["exact"], color=_ALONG.colour)
    _ALONG.symbols(axes, shown[x], shown, **_SMALL)
    axes.set_xlim(0, 1.03 * own[x].max() + 0.5)
    axes.locator_params(axis="x", integer=True, nbins=5)


def _above_zero(rows: Any) -> dict[str, Any]:
    """The rows that a logarithmic axis can show, which are two error bars above zero."""
    return {name: column[rows["simulated"] > 2 * rows["error"]] for name, column in rows.items()}
