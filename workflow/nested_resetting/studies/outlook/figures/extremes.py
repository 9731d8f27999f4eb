"""The largest position: its distribution and tail, its mean, and the particle that holds it."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nested_resetting.drawing.style import (
    LOOKS,
    NEUTRAL,
    SMALL,
    TWO_COLUMNS,
    canvas,
    label_panels,
    plain_log_ticks,
)
from nested_resetting.storage.tables import Tables, rows_where


def draw(tables: Tables) -> Figure:
    figure = canvas(TWO_COLUMNS, 11.0)
    (density, tail), (mean, holders) = figure.subplots(2, 2)
    handles = []
    for length, look in zip(np.unique(tables["holders"]["length"]), LOOKS, strict=False):
        bins, beyond, held = (
            rows_where(tables[name], length=length)
            for name in ("maximum_density", "maximum_tail", "holders")
        )
        look.symbols(density, bins["x"], bins, **SMALL)
        look.symbols(tail, beyond["x"], beyond, **SMALL)
        tail.plot(beyond["x"], beyond["lower"], color=look.colour, linewidth=0.8)
        tail.plot(beyond["x"], beyond["upper"], color=look.colour, linewidth=0.8, dashes=(4, 2))
        look.symbols(holders, held["n"], held, **SMALL)
        handles.append(look.handle(f"$N={length}$", linestyle="none"))
    density.set(yscale="log", xlabel=r"$M_N/\ell$", ylabel="density")
    density.legend(handles=handles, loc="upper right")
    tail.set(
        yscale="log",
        xlabel=r"$x/\ell$",
        ylabel="$P(M_N>x)$",
        ylim=(tables["maximum_tail"]["simulated"].min() / 2, 2),
    )
    bounds = [
        Line2D([], [], color="black", linewidth=0.8, dashes=(4, 2), label=r"$\Sigma_n P(x_n>x)$"),
        Line2D([], [], color="black", linewidth=0.8, label="$P(x_N>x)$"),
    ]
    tail.legend(handles=bounds, loc="upper right")
    means = tables["maximum"]
    mean.plot(
        means["length"],
        means["independent"],
        color="black",
        dashes=(4, 2),
        label="independent particles",
    )
    mean.hlines(tables["maximum_pair"]["exact"], 1.7, 2.35, color="black", label="exact, $N=2$")
    NEUTRAL.symbols(mean, means["length"], means, label="the chain")
    mean.set(xscale="log", yscale="log", xlabel="$N$", ylabel=r"$\langle M_N\rangle/\ell$")
    plain_log_ticks(mean.xaxis, mean.yaxis)
    mean.legend(loc="upper left")
    holders.set(yscale="log", xlabel="$n$", ylabel="$P(x_n=M_N)$")
    holders.legend(handles=handles, loc="upper right")
    label_panels(density, tail, mean, holders)
    return figure
