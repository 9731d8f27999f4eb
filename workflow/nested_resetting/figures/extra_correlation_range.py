"""Beyond the paper: the fitted length depends on the window, and the range grows as sqrt(n)."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nested_resetting.figures.style import LOOKS, TWO_COLUMNS, Tables, canvas, label_panels
from nested_resetting.storage.tables import Table, rows_where

_WINDOW_DASHES = ("-", (0, (5, 2)), (0, (5, 1.5, 1, 1.5)), (0, (2, 1)))


def draw(tables: Tables) -> Figure:
    figure = canvas(TWO_COLUMNS, 6.4)
    windows, collapse = figure.subplots(1, 2)
    _windows(windows, tables["window_lengths"])
    for n, look in zip(np.unique(tables["collapse"]["n"]), LOOKS, strict=False):
        curve = rows_where(tables["collapse"], n=n)
        marks = look.marked(markevery=max(1, len(curve["j"]) // 11), linewidth=0.7)
        collapse.plot(curve["scaled_j"], curve["correlation"], label=f"$n={n}$", **marks)
    limit = tables["collapse_limit"]
    collapse.plot(limit["scaled_j"], limit["correlation"], "k--", label=r"$n\to\infty$")
    collapse.set(xlabel=r"$j/\sqrt{n}$", ylabel=r"$\mathcal{C}_{n,n+j}$", yscale="log", xlim=(0, 4))
    collapse.legend(loc="lower left")
    label_panels(windows, collapse)
    return figure


def _windows(axes: Axes, lengths: Table) -> None:
    for first, dashes in zip(np.unique(lengths["j_min"]), _WINDOW_DASHES, strict=True):
        fit = rows_where(lengths, j_min=first)
        label = rf"${first}\leq j\leq {fit['j_max'][0]}$"
        axes.plot(fit["n"], fit["length"], color="black", linestyle=dashes, label=label)
    axes.axhline(
        lengths["limit"][0], color="#999999", linewidth=1.6, zorder=0, label=r"limit, $1/\ln 2$"
    )
    axes.set(xlabel="$n$", ylabel=r"$\xi_n$", xlim=(0, lengths["n"].max()), ylim=(1, None))
    axes.legend(loc="upper left", handlelength=2.6)
