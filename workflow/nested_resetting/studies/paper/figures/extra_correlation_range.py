"""Beyond the paper: the fitted length depends on the window, and the range grows as sqrt(n)."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nested_resetting.drawing.style import LOOKS, TWO_COLUMNS, canvas, label_panels
from nested_resetting.storage.tables import Table, Tables, rows_where

_DASHES = ("-", (0, (5, 2)), (0, (5, 1.5, 1, 1.5)), (0, (2, 1)))
_LIMIT: dict[str, Any] = {"color": "#aaaaaa", "linewidth": 2.2, "zorder": 0}


def draw(tables: Tables) -> Figure:
    figure = canvas(TWO_COLUMNS, 6.4)
    windows, collapse = figure.subplots(1, 2)
    _windows(windows, tables["window_lengths"])
    for n, look, dashes in zip(
        np.unique(tables["collapse"]["n"]), LOOKS, _DASHES[::-1], strict=False
    ):
        curve = rows_where(tables["collapse"], n=n)
        style: dict[str, Any] = {"color": look.colour, "linestyle": dashes, "label": f"$n={n}$"}
        collapse.plot(curve["scaled_j"], curve["correlation"], **style)
    limit = tables["collapse_limit"]
    collapse.plot(limit["scaled_j"], limit["correlation"], **_LIMIT, label=r"$n\to\infty$")
    collapse.set(xlabel=r"$j/\sqrt{n}$", ylabel=r"$\mathcal{C}_{n,n+j}$", yscale="log", xlim=(0, 4))
    collapse.legend(loc="lower left", handlelength=2.6)
    label_panels(windows, collapse)
    return figure


def _windows(axes: Axes, lengths: Table) -> None:
    for first, dashes in zip(np.unique(lengths["j_min"]), _DASHES, strict=True):
        fit = rows_where(lengths, j_min=first)
        label = rf"${first}\leq j\leq {fit['j_max'][0]}$"
        axes.plot(fit["n"], fit["length"], color="black", linestyle=dashes, label=label)
    axes.axhline(lengths["limit"][0], **_LIMIT, label=r"limit, $1/\ln 2$")
    axes.set(xlabel="$n$", ylabel=r"$\xi_n$", xlim=(0, lengths["n"].max()), ylim=(1, None))
    axes.legend(loc="upper left", handlelength=2.6)
