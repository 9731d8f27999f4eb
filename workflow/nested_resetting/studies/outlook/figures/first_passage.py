"""First passage: the best place in the chain, the best reset rate, and the tail of the times."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nested_resetting.drawing.style import (
    LOOKS,
    SMALL,
    TWO_COLUMNS,
    canvas,
    label_panels,
    legend_on_top,
    plain_log_ticks,
)
from nested_resetting.storage.tables import Tables, rows_where

_MOST_EXCESS = 15  # per cent
_STAR: dict[str, Any] = {
    "marker": "*",
    "markersize": 8,
    "markeredgecolor": "black",
    "markeredgewidth": 0.5,
    "linestyle": "none",
    "zorder": 5,
}


def draw(tables: Tables) -> Figure:
    figure = canvas(TWO_COLUMNS, 6.4)
    places, rates, tail = figure.subplots(1, 3, width_ratios=[1.15, 1, 1])
    _by_place(places, tables)
    handles, symbols = [], []
    for n, look in zip(np.unique(tables["passage_rates"]["n"]), LOOKS, strict=False):
        points, line, best, waiting = (
            rows_where(tables[f"passage_{name}"], n=n)
            for name in ("rates", "rates_exact", "optima", "tail")
        )
        rates.plot(line["rate"], line["exact"], color=look.colour)
        look.symbols(rates, points["rate"], points, **SMALL)
        rates.plot(best["rate"], best["time"], color=look.colour, **_STAR)
        look.symbols(tail, waiting["rt"], waiting, **SMALL)
        handles.append(look.handle(f"$n={n}$", linestyle="-" if len(line["n"]) else "none"))
        symbols.append(look.handle(f"$n={n}$", linestyle="none"))
    rates.set(
        xscale="log",
        yscale="log",
        xlabel=r"$r$, for $L=2$ and $D=1$",
        ylabel=r"$\langle T_n\rangle$",
    )
    plain_log_ticks(rates.xaxis, rates.yaxis)
    legend_on_top(rates, handles, room=0.05)
    tail.set(yscale="log", xlabel=r"$rt$, for $L=2\ell$", ylabel="$P(T_n>t)$")
    tail.legend(handles=symbols, loc="upper right", handlelength=1)
    label_panels(places, rates, tail)
    return figure


def _by_place(axes: Axes, tables: Tables) -> None:
    """Each time is shown by how much it exceeds the least. The minima are a few per cent deep."""
    handles, top = [], 0.0
    for target, look in zip(
        np.unique(tables["passage"]["target"]), LOOKS[4:] + LOOKS[:4], strict=False
    ):
        points = rows_where(tables["passage"], target=target)
        pair = rows_where(tables["passage_pair"], target=target, jumps_count=1)
        best = rows_where(points, best=1)
        least = best["simulated"][0]
        excess = {
            "simulated": 100 * (points["simulated"] / least - 1),
            "error": 100 * points["error"] / least,
        }
        shown, exact = excess["simulated"] <= _MOST_EXCESS, 100 * (pair["exact"] / least - 1)
        near, n = exact <= _MOST_EXCESS, pair["n"]
        axes.hlines(exact[near], n[near] / 1.2, n[near] * 1.2, color="black", linewidth=0.8)
        look.symbols(axes, points["n"][shown], {k: v[shown] for k, v in excess.items()}, **SMALL)
        axes.plot(best["n"][0], 0, color=look.colour, **_STAR)
        handles.append(look.handle(rf"$L={target:g}\ell$", linestyle="none"))
        top = max(top, excess["simulated"][shown].max())
    handles.append(Line2D([], [], color="white", label="least", **_STAR))
    top = max(top, 2.0) * (1.1 + 0.12 * math.ceil(len(handles) / 2))  # headroom for the legend
    axes.set(xscale="log", xlabel="$n$", ylim=(-0.06 * top, top))
    axes.set_ylabel(r"$\langle T_n\rangle$ above its least (%)")
    plain_log_ticks(axes.xaxis)
    axes.legend(handles=handles, loc="upper center", ncols=2, borderaxespad=0.3, labelspacing=0.1)
