"""Fig. S1: a realisation, the diffusive trajectory in it, and the particle that carries it."""

import numpy as np
from matplotlib.figure import Figure

from nested_resetting.drawing.style import GREY, LOOKS
from nested_resetting.storage.tables import Tables, rows_where
from nested_resetting.studies.paper.figures.realisation import (
    draw_index,
    draw_particles,
    stacked_panels,
)


def draw(tables: Tables) -> Figure:
    paths, resets = tables["one_lineage"], tables["one_lineage_resets"]
    figure, (particles, lineage, index) = stacked_panels(paths, 3.8, 3.0, 1.6)
    draw_particles(particles, paths, resets)
    handovers = rows_where(resets, on_chi=1)
    for n, colour in enumerate([GREY, *(look.colour for look in LOOKS[:3])]):
        stage, ends = rows_where(paths, eta=n), slice(max(n - 1, 0), n + 1)
        times = np.append(stage["rt"], handovers["rt"][ends])
        chi = np.append(stage["chi"], handovers["landing"][ends])
        lineage.plot(np.sort(times), chi[np.argsort(times)], color=colour, linewidth=0.8)
    for n, time, landing in zip(handovers["n"], handovers["rt"], handovers["landing"], strict=True):
        lineage.plot(time, landing, **LOOKS[n - 1].marked(zorder=4))
        for axes in (lineage, index):
            axes.axvline(time, color=GREY, linewidth=0.5, linestyle=":", zorder=0)
        on_top = lineage.get_xaxis_transform()
        lineage.annotate(f"$t_{n}$", (time, 1), (2, -5), on_top, "offset points", va="top")
    low, high = lineage.get_ylim()
    lineage.set_ylim(low, high + 0.2 * (high - low))  # room for those names
    lineage.set_ylabel(r"$\chi(t)$")
    draw_index(index, paths, resets)
    return figure
