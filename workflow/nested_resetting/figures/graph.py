"""A drawing of a network, with the source on the left and each node at its distance from it."""

from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch
from matplotlib.patheffects import withStroke

from nested_resetting.figures.names import MOST_NAMED, PLAIN, shortened
from nested_resetting.figures.style import GREY, LOOKS
from nested_resetting.model.edges import SOURCE
from nested_resetting.storage.tables import Table

Places = dict[str, tuple[float, float]]

_MOST_ARROWS, _MOST_LINES = 80, 5000


def draw_graph(axes: Axes, edges: Table) -> None:
    links = list(zip(edges["copies"].tolist(), edges["node"].tolist(), strict=True))
    places, logs = _layered(links), np.log(edges["rate"])
    widths = 0.6 + (1.3 * (logs - logs.min()) / np.ptp(logs) if np.ptp(logs) else 0.3 + 0 * logs)
    named = len(places) <= MOST_NAMED + 1
    if named and len(links) <= _MOST_ARROWS:
        _arrows(axes, links, places, widths)
    else:
        fastest = np.argsort(-logs, kind="stable")[:_MOST_LINES]
        segments = [[places[end] for end in links[k]] for k in fastest]
        axes.add_collection(LineCollection(segments, colors=GREY, linewidths=0.5, alpha=0.5))
    x, y = np.array(list(places.values())).T
    axes.plot(x[1:], y[1:], "o", color=LOOKS[0].colour, markersize=5.5 if named else 1.5)
    axes.plot(x[0], y[0], "s", color="black", markersize=5.5)
    halo = [withStroke(linewidth=2, foreground="white")]
    for name in places if named else [SOURCE]:
        side = -1 if places[name][1] < 0.49 else 1
        overhanging = places[name][0] > 0.9 and len(name) > 6
        axes.annotate(
            shortened(name),
            places[name],
            (10 * overhanging, 9 * side),
            textcoords="offset points",
            ha="right" if overhanging else "center",
            va="center",
            path_effects=halo,
            **PLAIN,
        ).set_in_layout(False)
    axes.set(xlim=(-0.07, 1.07), ylim=(-0.03, 1.05))
    axes.set_axis_off()


def _layered(links: list[tuple[str, str]]) -> Places:
    """Breadth first from the source, so that children stand in the order of their parents."""
    children = defaultdict(list)
    for parent, child in links:
        children[parent].append(child)
    layers, seen = [[SOURCE]], {SOURCE}
    while fresh := list(dict.fromkeys(c for p in layers[-1] for c in children[p] if c not in seen)):
        layers.append(fresh)
        seen.update(fresh)
    zigzag = 0.25 * (max(map(len, layers)) == 1 and len(layers) <= MOST_NAMED + 1)
    return {
        name: (depth / (len(layers) - 1), 1 - (k + 0.5) / len(layer) + zigzag * (depth % 2 - 0.5))
        for depth, layer in enumerate(layers)
        for k, name in enumerate(layer)
    }


def _arrows(axes: Axes, links: list[tuple[str, str]], places: Places, widths: np.ndarray) -> None:
    """Only an arrow to the next layer is straight; others bend to miss what lies between."""
    step = min(x for x, _ in places.values() if x)
    for (parent, child), width in zip(links, widths, strict=True):
        onward = np.isclose(places[child][0] - places[parent][0], step)
        axes.add_patch(
            FancyArrowPatch(
                places[parent],
                places[child],
                arrowstyle="-|>",
                connectionstyle=f"arc3,rad={0 if onward else -0.3}",
                mutation_scale=7,
                shrinkA=4,
                shrinkB=4,
                linewidth=width,
                color=GREY,
                clip_on=False,
            )
        )
