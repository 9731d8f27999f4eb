"""The approach to the steady state: accumulation times, the front, and growing correlations."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nested_resetting.drawing.style import (
    GREY,
    LOOKS,
    SMALL,
    TWO_COLUMNS,
    Look,
    canvas,
    label_panels,
)
from nested_resetting.storage.tables import Tables, rows_where


def draw(tables: Tables) -> Figure:
    figure = canvas(TWO_COLUMNS, 6.0)
    accumulation, front, growth = figure.subplots(1, 3, width_ratios=[1.4, 1, 1])
    looks = dict(zip(np.union1d([1], tables["growth"]["n"]), LOOKS, strict=False))
    _accumulation(accumulation, tables, looks)
    _front(front, tables)
    _growth(growth, tables, looks)
    label_panels(accumulation, front, growth)
    return figure


def _accumulation(axes: Axes, tables: Tables, looks: dict[int, Look]) -> None:
    axes.axhline(0, color=GREY, linewidth=0.5)
    for n, look in looks.items():
        line, bins = (
            rows_where(tables[name], n=n) for name in ("accumulation_exact", "accumulation")
        )
        steps = np.diff(line["x"])
        gaps = (
            1 + np.flatnonzero(steps > 1.5 * np.median(steps)) if len(steps) else np.empty(0, int)
        )
        axes.plot(
            *(np.insert(line[key], gaps, np.nan) for key in ("x", "exact")), color=look.colour
        )
        look.symbols(axes, bins["x"], bins, **SMALL)
    axes.set(xlabel="$x$", ylabel="$T_n(x)$")
    _legend(axes, [look.handle(f"$n={n}$") for n, look in looks.items()])


def _front(axes: Axes, tables: Tables) -> None:
    steady, handles = tables["front_exact"], []
    axes.plot(steady["n"], steady["steady"], color=GREY, linestyle=":", linewidth=0.9)
    for time, look in zip(np.unique(tables["front"]["t"]), LOOKS[4:], strict=False):
        rows = rows_where(tables["front"], t=time)
        axes.plot(rows["n"], rows["exact"], color=look.colour)
        look.symbols(axes, rows["n"], rows, **SMALL)
        handles.append(look.handle(f"$t$ = {time:.3g}"))
    axes.set(xlabel="$n$", ylabel=r"Var $x_n(t)$", ylim=(0, None))
    axes.locator_params(axis="x", integer=True)
    _legend(axes, handles)


def _growth(axes: Axes, tables: Tables, looks: dict[int, Look]) -> None:
    later = {n: look for n, look in looks.items() if n > 1}
    for n, look in later.items():
        line, points = (rows_where(tables[name], n=n) for name in ("growth_exact", "growth"))
        axes.plot(line["t"], line["exact"], color=look.colour)
        look.symbols(axes, points["t"], points, **SMALL)
    axes.set(xlabel="$t$", ylabel=r"Corr$[x_n(t),\ x_{n-1}(t)]$", xlim=(0, None))
    axes.set_ylim(
        min(0, (tables["growth"]["simulated"] - tables["growth"]["error"]).min() - 0.03), 1
    )
    axes.set_yticks(np.linspace(0, 1, 6))
    _legend(axes, [look.handle(f"$n={n}$") for n, look in later.items()])


def _legend(axes: Axes, handles: list[Line2D]) -> None:
    low, high = axes.get_ylim()
    axes.set_ylim(top=high + 0.25 * (high - low))  # headroom for the legend
    axes.legend(handles=handles, loc="upper center", ncols=2, borderaxespad=0.3, labelspacing=0.1)
