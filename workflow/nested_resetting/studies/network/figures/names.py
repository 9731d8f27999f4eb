"""Node names on a figure. They are the user's text: never mathematics, and never too long."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from nested_resetting.storage.tables import Table

MOST_NAMED = 32  # beyond this, only the notable nodes are named
PLAIN: dict[str, Any] = {
    "parse_math": False,
    "fontfamily": ["STIXGeneral", "DejaVu Sans"],
    "fontsize": 8,
}
_LONGEST = 18
_HEIGHT = 9.0  # points
_BESIDE = 2.5  # points from a node to its name, if there is room


def shortened(name: str) -> str:
    return name if len(name) <= _LONGEST else f"{name[: _LONGEST - 6]}…{name[-5:]}"


def width_of(name: str) -> float:
    """The width of the name as it is drawn, in points."""
    font = FontProperties(family=PLAIN["fontfamily"], size=PLAIN["fontsize"])
    return float(text_to_path.get_text_width_height_descent(shortened(name), font, False)[0])


def hubs(nodes: Table, edges: Table) -> np.ndarray:
    """The row of the most copied node of each community, largest community first."""
    names, places = np.unique(np.append(nodes["node"], edges["copies"]), return_inverse=True)
    count = len(nodes["node"])
    copied = np.bincount(places[count:], edges["rate"], len(names))[places[:count]]
    order = np.lexsort((-copied, nodes["community"]))
    return np.asarray(order[np.unique(nodes["community"][order], return_index=True)[1]])


def place_names(
    axes: Axes, names: np.ndarray, points: np.ndarray, wanted: Sequence[int], radius: float
) -> None:
    """The axes count in points. Each name takes the place near its node that hides fewest.

    `points` are the nodes, and then whatever else should stay in sight. No name lies on another,
    on a named node, or on a line that leads to a name.
    """
    turns, taken = np.exp(2j * np.pi * np.arange(16) / 16), np.empty((0, 2), complex)
    gaps = np.repeat([_BESIDE, 13.0, 24.0, 38.0, 56.0], len(turns))
    ways, corner = np.resize(turns, len(gaps)), complex(axes.get_xlim()[1], axes.get_ylim()[1])
    worth = (
        1 + 4 * np.isin(np.arange(len(points)), wanted) if len(points) < 500 else 500 / len(points)
    )
    leaders = np.empty(0, complex)  # points along the lines that were drawn
    for row in wanted:
        half = complex(width_of(names[row]) + 2, _HEIGHT) / 2
        edge = ways / np.maximum(np.abs(ways.real) / half.real, np.abs(ways.imag) / half.imag)
        middles = points[row] + (radius + gaps) * ways + edge
        covered = (_within(middles[:, None] - points, half + 2 + 2j) * worth).sum(axis=1)
        free = ~_within(middles[:, None] - taken[:, 0], half + taken[:, 1]).any(axis=1)
        free &= _within(middles - corner / 2, corner / 2 - half)
        lines = np.linspace(np.full(len(gaps), points[row]), middles - edge, 30, axis=1)
        free &= ~_within(lines[..., None] - taken[:, 0], taken[:, 1]).any(axis=(1, 2))
        free &= ~_within(middles[:, None] - leaders, half).any(axis=1)
        free &= ~_within(middles[:, None] - points[wanted], half).any(axis=1)
        if not free.any():
            continue
        best = np.argmin(np.where(free, covered + gaps / 6, np.inf))
        taken = np.vstack([taken, [middles[best], half]])
        if gaps[best] > _BESIDE or len(names) > MOST_NAMED:
            leaders = np.append(leaders, lines[best])
            ends = np.array([points[row], middles[best] - edge[best]])
            axes.plot(ends.real, ends.imag, color="black", linewidth=0.5, zorder=5)
        halo = [withStroke(linewidth=2, foreground="white")]
        style = {"ha": "center", "va": "center", "path_effects": halo, "zorder": 6, **PLAIN}
        axes.text(middles[best].real, middles[best].imag, shortened(names[row]), **style)


def _within(offsets: np.ndarray, half: Any) -> np.ndarray:
    return np.asarray(
        (np.abs(offsets.real) < np.real(half)) & (np.abs(offsets.imag) < np.imag(half))
    )
