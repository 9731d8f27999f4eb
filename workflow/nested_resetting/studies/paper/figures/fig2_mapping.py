"""Fig. 2: a realisation with its diffusive trajectory, and the particle that carries it."""

from matplotlib.figure import Figure

from nested_resetting.storage.tables import Tables
from nested_resetting.studies.paper.figures.realisation import (
    BAND,
    draw_index,
    draw_particles,
    stacked_panels,
)


def draw(tables: Tables) -> Figure:
    paths = tables["one_lineage"]
    figure, (particles, index) = stacked_panels(paths, 4.6, 1.6)
    (chi,) = particles.plot(paths["rt"], paths["chi"], label=r"$\chi$", **BAND)
    draw_particles(particles, paths, tables["one_lineage_resets"], chi)
    draw_index(index, paths, tables["one_lineage_resets"])
    return figure
