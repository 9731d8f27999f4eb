"""Fig. S4: simulated and exact correlations, their difference, and how that falls with time."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from nested_resetting.drawing.style import (
    LOOKS,
    SHADES,
    TWO_COLUMNS,
    canvas,
    colour_bar,
    in_error_bars,
    label_panels,
    trusted_rows,
)
from nested_resetting.storage.tables import Table, Tables, rows_where
from nested_resetting.study import Estimate


def draw(tables: Tables) -> Figure:
    pairs = tables["correlations"]
    figure = canvas(TWO_COLUMNS, 12.4)
    (simulated, exact), (error, difference) = figure.subplots(2, 2)
    strongest = max(pairs["simulated"].max(), pairs["exact"].max())
    # The scale ends where the simulation can no longer tell a correlation from zero.
    weakest = min(max(np.median(pairs["error"]), pairs["exact"].min()), strongest / 10)
    scale = LogNorm(weakest, strongest)
    shades = ListedColormap(colormaps[SHADES](np.linspace(0.15, 1, 256)))  # none is nearly white
    for axes, column in ((simulated, "simulated"), (exact, "exact")):
        image = _heatmap(axes, pairs, np.maximum(pairs[column], weakest), column, shades, scale)
    bar = colour_bar(image, exact, r"$\mathcal{C}_{n,n+j}$", extend="min")
    bar.ax.yaxis.set_minor_formatter(NullFormatter())
    sigmas, trusted = in_error_bars(pairs), trusted_rows(pairs)
    reach = max(3, math.ceil(np.abs(sigmas[trusted]).max(initial=0)))
    image = _heatmap(
        difference,
        pairs,
        np.where(trusted, sigmas, np.nan),
        "difference",
        "RdBu_r",
        Normalize(-reach, reach),
    )
    if not trusted.all():
        grey = np.where(trusted, np.nan, 0.4)
        _heatmap(
            difference,
            pairs,
            grey,
            f"{difference.get_title()}; grey: not trusted",
            "Greys",
            Normalize(0, 1),
        )
    colour_bar(image, difference, "(simulated \N{MINUS SIGN} exact) / standard error")
    _convergence(error, tables["convergence"], tables["convergence_fit"])
    label_panels(simulated, exact, error, difference)
    return figure


def _heatmap(
    axes: Axes,
    pairs: Table,
    shown: np.ndarray,
    title: str,
    shades: Colormap | str,
    scale: Normalize,
) -> AxesImage:
    values = np.full((pairs["j"].max(), pairs["n"].max()), np.nan)
    values[pairs["j"] - 1, pairs["n"] - 1] = shown
    extent = (0.5, values.shape[1] + 0.5, 0.5, values.shape[0] + 0.5)
    image = axes.imshow(
        values, shades, scale, aspect="auto", origin="lower", extent=extent, interpolation="none"
    )
    widest = np.zeros(values.shape[1])
    np.maximum.at(widest, pairs["n"] - 1, pairs["j"])
    edges = np.arange(values.shape[1] + 1) + 0.5
    axes.stairs(widest + 0.5, edges, baseline=None, color="black", linewidth=0.5)
    axes.set(xlim=extent[:2], ylim=extent[2:])
    axes.set(xlabel="$n$", ylabel="$j$", title=title)
    axes.tick_params(direction="out", top=False, right=False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 3, 5, 10], min_n_ticks=1))
    return image


def _convergence(axes: Axes, curve: Table, fit: Table) -> None:
    look, beta, error = LOOKS[0], fit["beta"][0], fit["error"][0]
    label = rf"$\beta={Estimate(beta, error)}$".replace("±", r"\pm")
    axes.plot(curve["rt"], curve["fit"], color="black", label=label)
    for fitted, face, name in ((1, look.colour, "in the fit"), (0, "white", "not in the fit")):
        points = rows_where(curve, fitted=fitted)
        if len(points["rt"]):
            look.symbols(
                axes,
                points["rt"],
                points | {"simulated": points["mse"]},
                markerfacecolor=face,
                label=name if points["trusted"].any() else None,
            )
    if not curve["trusted"].all():
        look.crosses(axes, [], [], 3.6).set_label("no reliable error bar")
    axes.set(xscale="log", yscale="log", xlabel="$rt$", ylabel="MSE")
    low, high = curve["mse"].min() / 3, max(curve["mse"].max(), curve["fit"].max())
    axes.set_ylim(low, high * (high / low) ** 0.2)  # headroom for the legend
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(numticks=8))
        axis.set_minor_formatter(NullFormatter())
    axes.legend(loc="upper right", handlelength=1.2)
