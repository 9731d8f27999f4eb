"""Node names on a figure. They are the user's text: never mathematics, and never too long."""

import sys
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path

from nested_resetting.errors import plural, shown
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
_HIDDEN_NODE = 20.0  # It counts as much as a line to the name that is 120 points longer.


def labels_for(names: np.ndarray) -> np.ndarray:
    """What stands for each name in a figure. No two nodes get the same label.

    A long name is shortened. If the fonts lack one of a name's characters, or if two shortened
    names are equal, the label ends in the node's row in nodes.csv, as in "Kyoto… #3".
    """
    fonts = [get_font(findfont(FontProperties(family=[name]))) for name in PLAIN["fontfamily"]]
    lacking = {
        sign
        for sign in set("".join(names))
        if not sign.isprintable() or not any(font.get_char_index(ord(sign)) for font in fonts)
    }
    labels = [_shortened(name) for name in names.tolist()]
    counts, illegible = Counter(labels), [k for k, name in enumerate(names) if lacking & set(name)]
    for row in {*illegible, *(k for k, label in enumerate(labels) if counts[label] > 1)}:
        legible = "".join(sign for sign in names[row] if sign not in lacking).strip()
        labels[row] = f"{legible[: _LONGEST - 7]}… #{row + 1}" if legible else f"#{row + 1}"
        while labels[row] in counts:  # another node has that very name
            labels[row] = f"…{labels[row]}"
    if illegible:
        print(
            f"The figure's fonts lack characters in {plural(len(illegible), 'node name')}. Such a "
            f"node is labelled by its row in nodes.csv: {shown(names[illegible[0]])} is drawn as "
            f"{shown(labels[illegible[0]])}.",
            file=sys.stderr,
        )
    return np.array(labels)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST else f"{name[: _LONGEST - 6]}…{name[-5:]}"


def width_of(name: str) -> float:
    """The width of the name as it is drawn, in points."""
    font = FontProperties(family=PLAIN["fontfamily"], size=PLAIN["fontsize"])
    return float(text_to_path.get_text_width_height_descent(name, font, False)[0])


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
    """Write each wanted name near its node, where it hides the least. The axes count in points.

    `points` are the nodes, and then whatever else should stay in sight. No name lies on another,
    on a named node, or on a line that leads to a name.
    """
    turns, taken = np.exp(2j * np.pi * np.arange(24) / 24), np.empty((0, 2), complex)
    gaps = np.repeat([_BESIDE, 8.0, 13.0, 18.0, 24.0, 31.0, 38.0, 47.0, 56.0], len(turns))
    ways, corner = np.resize(turns, len(gaps)), complex(axes.get_xlim()[1], axes.get_ylim()[1])
    worth = np.where(np.arange(len(points)) < len(names), _HIDDEN_NODE, 1.0)
    worth *= min(1, 500 / len(points))
    leaders = np.empty(0, complex)  # points along the lines that were drawn
    for row in wanted:
        half = complex(width_of(names[row]) + 2, _HEIGHT) / 2
        edge = ways / np.maximum(np.abs(ways.real) / half.real, np.abs(ways.imag) / half.imag)
        middles = points[row] + (radius + gaps) * ways + edge
        covered = (_within(middles[:, None] - points, half + radius * (1 + 1j)) * worth).sum(axis=1)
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
        axes.text(middles[best].real, middles[best].imag, names[row], **style)


def _within(offsets: np.ndarray, half: Any) -> np.ndarray:
    return np.asarray(
        (np.abs(offsets.real) < np.real(half)) & (np.abs(offsets.imag) < np.imag(half))
    )
