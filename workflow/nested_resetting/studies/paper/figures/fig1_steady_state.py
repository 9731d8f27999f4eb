"""Fig. 1: density, variance and excess kurtosis of one particle."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from nested_resetting.drawing.densities import draw_densities
from nested_resetting.drawing.style import LOOKS, NEUTRAL, TWO_COLUMNS, canvas, label_panels
from nested_resetting.storage.tables import Tables, rows_where

_LONGEST_ON_LINEAR_AXES = 64


def draw(tables: Tables) -> Figure:
    figure = canvas(TWO_COLUMNS, 6.0)
    density, variance, kurtosis = figure.subplots(1, 3, width_ratios=[1.45, 1, 1])
    draw_densities(density, tables["density"], tables["density_exact"], by="n")
    density.set_ylabel("$P_n^*(x)$")
    _against_n(variance, tables, "variance")
    variance.set_ylabel(r"$\langle x_n^2\rangle - \langle x_n\rangle^2$")
    if variance.get_xscale() == "log":
        variance.set_yscale("log")
    else:
        variance.set_ylim(bottom=0)
    exact = Line2D([], [], color="black", label="exact")
    variance.legend(handles=[exact, NEUTRAL.handle("simulated", linestyle="none")], loc="best")
    _against_n(kurtosis, tables, "excess_kurtosis")
    kurtosis.axhline(0, color="black", linewidth=0.5, linestyle=":")
    kurtosis.set_ylabel(r"$\mathcal{K}(n)$")
    label_panels(density, variance, kurtosis)
    return figure


def _against_n(axes: Axes, tables: Tables, quantity: str) -> None:
    """Particles that panel (a) shows keep their look; the others are black."""
    exact, measured = tables["moments_exact"], tables[quantity]
    axes.plot(exact["n"], exact[quantity], color="black")
    looks = dict(zip(sorted(set(tables["density_exact"]["n"])), LOOKS, strict=False))
    for n in measured["n"]:
        looks.get(n, NEUTRAL).symbols(axes, [n], rows_where(measured, n=n), markersize=4.2)
    axes.set_xlabel("$n$")
    if exact["n"][-1] > _LONGEST_ON_LINEAR_AXES:
        axes.set_xscale("log")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 4, 8, 10]))
