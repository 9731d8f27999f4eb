"""The chain in time: relaxing variances and density, and correlations at a lag."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nested_resetting.drawing.densities import draw_densities
from nested_resetting.drawing.style import LOOKS, SMALL, TWO_COLUMNS, canvas, label_panels
from nested_resetting.storage.tables import Tables, rows_where


def draw(tables: Tables) -> Figure:
    figure = canvas(TWO_COLUMNS, 6.0)
    variance, density, lagged = figure.subplots(1, 3)
    _by_particle(variance, tables, "relaxation_variance", "rt")
    variance.set(xlabel="$rt$", ylabel=r"Var $x_n(t)$", ylim=(0, None))
    draw_densities(
        density, tables["relaxation_density"], tables["relaxation_density_exact"], "rt", LOOKS[4:]
    )
    density.set_ylabel(f"$P_{{{tables['relaxation_density_exact']['n'][0]}}}(x, t)$")
    _by_particle(lagged, tables, "lagged", "r_lag")
    m = tables["lagged"]["m"][0]
    lagged.set(xlabel=r"$r\tau$", ylabel=rf"Corr$[x_n(t+\tau),\ x_{{{m}}}(t)]$")
    label_panels(variance, density, lagged)
    return figure


def _by_particle(axes: Axes, tables: Tables, name: str, x: str) -> None:
    exact, handles = tables[f"{name}_exact"], []
    for n, look in zip(np.unique(exact["n"]), LOOKS, strict=False):
        line, points = rows_where(exact, n=n), rows_where(tables[name], n=n)
        axes.plot(line[x], line["exact"], color=look.colour)
        look.symbols(axes, points[x], points, **SMALL)
        handles.append(look.handle(f"$n={n}$"))
    axes.set_xlim(exact[x].min(), exact[x].max())
    axes.set_ylim(top=1.27 * exact["exact"].max())  # headroom for the legend
    axes.legend(handles=handles, loc="upper center", ncols=2, borderaxespad=0.3, labelspacing=0.1)
