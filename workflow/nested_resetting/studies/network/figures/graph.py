"""A drawing of a network: every edge, and each node in the colour of its variance."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.patches import FancyArrowPatch

from nested_resetting.drawing.style import GREY, LOOKS
from nested_resetting.storage.tables import Table
from nested_resetting.studies.network.figures.names import MOST_NAMED, hubs, place_names

_MOST_ARROWS, _MOST_AS_VECTORS = 100, 2000
_MOST_HUBS, _MOST_LISTENERS = 7, 3  # that are named


def draw_graph(axes: Axes, nodes: Table, edges: Table, scale: Normalize) -> PathCollection:
    """Draw on axes that count in points, and return the nodes' dots for a colour bar."""
    count, listening = len(nodes["node"]), np.flatnonzero(nodes["source_rate"])
    room = np.array([axes.get_xlim()[1], axes.get_ylim()[1]])
    margin = np.minimum(room / 2, 10 + 60 / np.sqrt(count))
    x, y = (
        length / 2 + (length - 2 * edge) * (at - (at.min() + at.max()) / 2) / max(np.ptp(at), 0.5)
        for at, length, edge in zip((nodes["x"], nodes["y"]), room, margin, strict=True)
    )
    diameter = float(np.clip(60 / count**0.45, 2.2, 9))
    arrows = _edges(
        axes, dict(zip(nodes["node"], zip(x, y, strict=True), strict=True)), edges, diameter
    )
    outline: dict[str, Any] = {"edgecolors": "white", "linewidths": 0.5 * (count < 500)}
    dots = axes.scatter(x, y, diameter**2, nodes["variance"], norm=scale, zorder=3, **outline)
    ring: dict[str, Any] = {"marker": "s", "facecolors": "none", "linewidths": 1.1}
    ring |= {"edgecolors": LOOKS[1].colour, "label": "hears the source"}
    size = (diameter + 2.5 + 1.5 * (len(listening) < 20)) ** 2
    axes.scatter(x[listening], y[listening], size, **ring, zorder=4)
    axes.legend(
        loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0.1, markerscale=6 / size**0.5
    )
    notable = [*listening[:_MOST_LISTENERS], nodes["variance"].argmax(), nodes["variance"].argmin()]
    notable += list(range(count) if count <= MOST_NAMED else hubs(nodes, edges)[:_MOST_HUBS])
    wanted = list(dict.fromkeys(map(int, notable)))
    place_names(axes, nodes["label"], np.append(x + 1j * y, arrows), wanted, diameter / 2)
    axes.set_axis_off()
    return dots


def _edges(
    axes: Axes, places: dict[str, tuple[float, float]], edges: Table, diameter: float
) -> np.ndarray:
    """Draw the edges, and return points along any arrows, which the names should not hide.

    If the edges are few, each is an arrow that follows the values and widens with its rate.
    """
    inner = np.isin(edges["copies"], list(places))
    links = list(zip(edges["copies"][inner], edges["node"][inner], strict=True))
    logs = np.log(edges["rate"][inner])
    if len(links) > _MOST_ARROWS:
        segments = [
            [places[a], places[b]] for a, b in dict.fromkeys(tuple(sorted(link)) for link in links)
        ]
        faint = float(np.clip(8 / len(segments) ** 0.55, 0.02, 0.5))
        lines = LineCollection(segments, colors=GREY, linewidths=0.5, alpha=faint)
        axes.add_collection(lines).set_rasterized(len(segments) > _MOST_AS_VECTORS)
        _heads(axes, places, links, min(1.0, 2 * faint))
        return np.empty(0, complex)
    for (parent, child), log in zip(links, logs, strict=True):
        arrow = FancyArrowPatch(
            places[parent],
            places[child],
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={0.15 * ((child, parent) in links)}",
            mutation_scale=7,
            shrinkA=diameter / 2 + 1,
            shrinkB=diameter / 2 + 1,
            linewidth=0.6 + (log - logs.min()) / max(np.ptp(logs), 1),
            color="#8a8a8a",
        )
        axes.add_patch(arrow)
    ends = np.array([[complex(*places[end]) for end in link] for link in links]).reshape(-1, 2)
    return np.linspace(ends[:, 0], ends[:, 1], 12)[1:-1].ravel()


def _heads(
    axes: Axes, places: dict[str, tuple[float, float]], links: list[tuple[str, str]], alpha: float
) -> None:
    """Draw many edges. Each that goes only one way gets an arrowhead two thirds along it."""
    both = set(links)
    one_way = [(a, b) for a, b in links if (b, a) not in both and places[a] != places[b]]
    ends = np.array([[complex(*places[end]) for end in link] for link in one_way]).reshape(-1, 2)
    along = ends[:, 1] - ends[:, 0]
    shape = np.array([2, -2 + 1.1j, -2 - 1.1j])  # in points
    corners = (ends[:, 0] + 2 / 3 * along)[:, None] + (along / np.abs(along))[:, None] * shape
    triangles = list(np.stack([corners.real, corners.imag], axis=-1))
    heads = PolyCollection(triangles, facecolors=GREY, linewidths=0, alpha=alpha)
    axes.add_collection(heads).set_rasterized(len(one_way) > _MOST_AS_VECTORS)
