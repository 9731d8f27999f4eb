"""First passage: the mean times along the chain and against the reset rate, and the survival."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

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

_LINEAR_UP_TO = 2  # per cent
# An arrow that points up at a minimum from just below it, so that it hides no symbol.
_ARROW = Path([(0, -4), (-2, -8), (-0.5, -8), (-0.5, -12), (0.5, -12), (0.5, -8), (2, -8), (0, -4)])
_LEAST: dict[str, Any] = {"marker": _ARROW, "markersize": 22, "markeredgewidth": 0, "ls": "none"}


def draw(tables: Tables) -> Figure:
    figure = canvas(TWO_COLUMNS, 11.5)
    (times, excess), (rates, tail) = figure.subplots(2, 2)
    _by_particle(times, excess, tables)
    handles, symbols, optima = [], [], []
    for n, look in zip(np.unique(tables["passage_rates"]["n"]), LOOKS, strict=False):
        points, line, best, waiting = (
            rows_where(tables[f"passage_{name}"], n=n)
            for name in ("rates", "rates_exact", "optima", "tail")
        )
        rates.plot(line["rate"], line["exact"], color=look.colour)
        look.symbols(rates, points["rate"], points, **SMALL)
        optima.append((best["rate"], best["time"], look.colour))
        look.symbols(tail, waiting["rt"], waiting, **SMALL)
        handles.append(look.handle(f"$n={n}$", linestyle="-" if len(line["n"]) else "none"))
        symbols.append(look.handle(f"$n={n}$", linestyle="none"))
    rates.set(
        xscale="log",
        yscale="log",
        xlabel=r"$r$, for $L=2$ and $D=1$",
        ylabel=r"$\langle T_n\rangle$",
    )
    rates.margins(y=0.1)
    bottom = rates.get_ylim()[0]
    for rate, time, colour in optima:
        rates.plot([rate, rate], [time, np.full_like(time, bottom)], ":", color=colour, zorder=1)
    plain_log_ticks(rates.xaxis, rates.yaxis)
    rates.set_ylim(bottom=bottom)
    legend_on_top(rates, handles, room=0.05)
    tail.set(yscale="log", xlabel=r"$rt$, for $L=2\ell$", ylabel="$P(T_n>t)$")
    tail.legend(handles=symbols, loc="upper right", handlelength=1)
    label_panels(times, excess, rates, tail)
    return figure


def _by_particle(times: Axes, excess: Axes, tables: Tables) -> None:
    """The mean times, and by how much they exceed the least. The minima are a few per cent deep."""
    handles = []
    size = SMALL | {"markersize": np.clip(90 / tables["passage"]["n"].max(), 1, 2.8)}
    for target, look in zip(
        np.unique(tables["passage"]["target"]), LOOKS[4:] + LOOKS[:4], strict=False
    ):
        points = rows_where(tables["passage"], target=target)
        pair = rows_where(tables["passage_pair"], target=target, jumps_count=1)
        best = rows_where(points, best=1)
        least = best["simulated"][0]
        for axes, zero, unit in ((times, 0.0, 1.0), (excess, least, least / 100)):
            shown = {
                "simulated": (points["simulated"] - zero) / unit,
                "error": points["error"] / unit,
            }
            exact, n = (pair["exact"] - zero) / unit, pair["n"]
            axes.hlines(exact, n - 0.5, n + 0.5, color="black", linewidth=0.8)
            look.symbols(axes, points["n"], points | shown, **size)
            axes.plot(best["n"][0], (least - zero) / unit, color=look.colour, **_LEAST)
        handles.append(look.handle(rf"$L={target:g}\ell$", linestyle="none"))
    handles.append(
        Line2D([], [], color="black", label="least", marker=r"$\uparrow$", ms=7, mew=0.3, ls="none")
    )
    handles.append(Line2D([], [], color="black", linewidth=0.8, label="exact"))
    times.set(yscale="log", xlabel="$n$", ylabel=r"$r\langle T_n\rangle$")
    times.margins(y=0.13)  # room for the arrows
    times.legend(handles=handles, loc="upper right", ncols=2)
    excess.set_yscale("symlog", linthresh=_LINEAR_UP_TO, linscale=0.5)
    excess.set(xlabel="$n$", ylabel=r"$\langle T_n\rangle$ above its least (%)")
    excess.autoscale_view()
    excess.set_ylim(bottom=-1.5)
    ticks = np.array([0, 1, 2, 5, 10, 20, 50, 100, 200, 500, *10 ** np.arange(3, 9)])
    excess.set_yticks(ticks := ticks[ticks <= excess.get_ylim()[1]], [f"{t:,}" for t in ticks])
    plain_log_ticks(times.yaxis)
    for axes in (times, excess):
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 8, 10]))
