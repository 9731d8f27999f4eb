"""Fig. S4: simulated and exact correlations, and how their difference falls with time."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from nested_resetting.figures.style import LOOKS, TWO_COLUMNS, Tables, canvas, label_panels
from nested_resetting.storage.tables import Table, rows_where


def draw(tables: Tables) -> Figure:
    pairs = tables["correlations"]
    figure = canvas(TWO_COLUMNS, 5.9)
    simulated, exact, error = figure.subplots(1, 3, width_ratios=[1, 1, 1.15])
    scale = Normalize(0, max(pairs["simulated"].max(), pairs["exact"].max()))
    _heatmap(simulated, pairs, "simulated", scale)
    image = _heatmap(exact, pairs, "exact", scale)
    simulated.set_ylabel("$j$")
    exact.tick_params(labelleft=False)
    bar = figure.colorbar(image, ax=exact, aspect=18, pad=0.03)
    bar.ax.set_title(r"$\mathcal{C}_{n,n+j}$", loc="left")
    bar.ax.tick_params(direction="out")
    _convergence(error, tables["convergence"], tables["convergence_fit"])
    label_panels(simulated, exact, error)
    return figure


def _heatmap(axes: Axes, pairs: Table, column: str, scale: Normalize) -> AxesImage:
    values = np.full((pairs["j"].max(), pairs["n"].max()), np.nan)
    values[pairs["j"] - 1, pairs["n"] - 1] = pairs[column]
    extent = (0.5, values.shape[1] + 0.5, 0.5, values.shape[0] + 0.5)
    image = axes.imshow(
        values, "viridis", scale, aspect="auto", origin="lower", extent=extent, interpolation="none"
    )
    axes.set(xlabel="$n$", title=column)
    axes.tick_params(direction="out", top=False, right=False)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 3, 5, 10], min_n_ticks=1))
    return image


def _convergence(axes: Axes, curve: Table, fit: Table) -> None:
    look, beta, error = LOOKS[0], fit["beta"][0], fit["error"][0]
    digits = max(1, 1 - math.floor(math.log10(error)))
    label = rf"$\beta={beta:.{digits}f}\pm{error:.{digits}f}$"
    axes.plot(curve["rt"], curve["fit"], color="black", label=label)
    for fitted, face, name in ((1, look.colour, "in the fit"), (0, "white", "not in the fit")):
        points = rows_where(curve, fitted=fitted)
        if len(points["rt"]):
            look.symbols(
                axes,
                points["rt"],
                points | {"simulated": points["mse"]},
                markerfacecolor=face,
                label=name,
            )
    axes.set(xscale="log", yscale="log", xlabel="$rt$", ylabel="MSE")
    low, high = curve["mse"].min() / 3, max(curve["mse"].max(), curve["fit"].max())
    axes.set_ylim(low, high * (high / low) ** 0.2)  # headroom for the legend
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(numticks=8))
        axis.set_minor_formatter(NullFormatter())
    axes.legend(loc="upper right", handlelength=1.2)
