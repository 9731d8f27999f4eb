"""Fig. S2: the diffusive trajectories of x_3 and x_2, which share a path and then part."""

from typing import Any

from matplotlib.figure import Figure

from nested_resetting.drawing.style import PALE
from nested_resetting.storage.tables import Tables
from nested_resetting.studies.paper.figures.realisation import (
    BAND,
    draw_index,
    draw_particles,
    legend_above,
    stacked_panels,
)

_OF_THIRD: dict[str, Any] = BAND | {"color": "#aaaaaa", "linewidth": 3}
_OF_SECOND: dict[str, Any] = {"color": "black", "linewidth": 0.7}


def draw(tables: Tables) -> Figure:
    paths, parting = tables["two_lineages"], tables["two_lineages_parting"]
    figure, (particles, lineages, index) = stacked_panels(paths, 3.8, 3.4, 1.9)
    draw_particles(particles, paths, resets := tables["two_lineages_resets"])
    third = lineages.plot(paths["rt"], paths["chi"], label=r"$\chi$, ending on $x_3$", **_OF_THIRD)
    second = lineages.plot(
        paths["rt"], paths["chi_bar"], label=r"$\bar\chi$, ending on $x_2$", **_OF_SECOND
    )
    lineages.plot(parting["rt"], parting["x"], "o", color="black", zorder=4)
    legend_above(lineages, third + second)
    lineages.set_ylabel(r"$\chi,\ \bar\chi$")
    indices = [
        draw_index(index, paths, resets, label=r"$\eta$", **_OF_THIRD),
        draw_index(index, paths, resets, "_bar", label=r"$\bar\eta$", **_OF_SECOND),
    ]
    for axes in (lineages, index):
        axes.axvspan(0, parting["rt"][0], color=PALE, linewidth=0, zorder=0)
        line = axes.axvline(parting["rt"][0], color="black", linewidth=0.8, linestyle=":")
    line.set_label(r"last common time $t_\ell$")
    legend_above(index, [*indices, line])
    index.set_ylabel(r"$\eta,\ \bar\eta$")
    return figure
