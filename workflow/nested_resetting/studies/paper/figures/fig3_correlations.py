"""Fig. 3: the decay of correlations along the chain, and its fitted length."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from nested_resetting.drawing.style import LOOKS, PALE, TWO_COLUMNS, Look, canvas, label_panels
from nested_resetting.storage.tables import Table, Tables, rows_where

_LN10 = math.log(10)


def draw(tables: Tables) -> Figure:
    curves, fits = tables["correlation_decay"], tables["correlation_lengths"]
    looks = dict(zip(np.unique(curves["n"]).tolist(), LOOKS, strict=False))
    figure = canvas(TWO_COLUMNS, 6.6)
    decay, lengths = figure.subplots(1, 2, width_ratios=[1.5, 1])
    _decay(decay, curves, fits, looks)
    lengths.plot(fits["n"], fits["length"], color="black")
    bottom = lengths.get_ylim()[0]
    for n, look in looks.items():
        lengths.vlines(n, bottom, rows_where(fits, n=n)["length"], look.colour, linewidth=1.4)
    lengths.set(xlabel="$n$", ylabel=r"$\xi_n$", ylim=(bottom, None))
    if fits["n"][-1] > 64:
        lengths.set_xscale("log")
    else:
        lengths.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 8, 10]))
    label_panels(decay, lengths)
    return figure


def _decay(axes: Axes, curves: Table, fits: Table, looks: dict[int, Look]) -> None:
    """The axis is linear in log10 C, since C itself can be too small for a double."""
    first, last, widest = fits["j_min"][0], fits["j_max"][0], curves["j"].max()
    axes.axvspan(first, last, color=PALE, linewidth=0, zorder=0)
    for n, look in looks.items():
        curve, fit = rows_where(curves, n=n), rows_where(fits, n=n)
        axes.plot(curve["j"], curve["log_correlation"] / _LN10, color=look.colour, linewidth=1.4)
        j = np.array([first, last])
        fitted = (fit["intercept"] - j / fit["length"]) / _LN10
        axes.plot(j, fitted, color="black", linewidth=0.7, dashes=(4, 3))
    axes.set(xlabel="$j$", ylabel=r"$\mathcal{C}_{n,n+j}$", xlim=(0, widest))
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(
        MaxNLocator(6, integer=True, steps=[1, 2, 4, 5, 10], min_n_ticks=1)
    )
    axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power + 0:g}}}$"))
    _name_curves(axes, rows_where(curves, j=widest))
    handles = [
        Line2D(
            [], [], color="black", linewidth=0.7, dashes=(4, 3), label=r"$\propto \exp(-j/\xi_n)$"
        ),
        Patch(facecolor=PALE, edgecolor="#bbbbbb", label=rf"fit, ${first}\leq j\leq {last}$"),
    ]
    axes.legend(handles=handles, loc="lower left")


def _name_curves(axes: Axes, ends: Table) -> None:
    """Beside their right ends, which rise with n; names that would touch are pushed up."""
    low, high = axes.get_ylim()
    place = -math.inf
    for n, end in zip(
        ends["n"], (ends["log_correlation"] / _LN10 - low) / (high - low), strict=True
    ):
        place = max(end, place + 0.055)
        axes.text(1.015, place, f"$n={n}$", transform=axes.transAxes, va="center", fontsize=8)
    axes.tick_params(right=False)
