"""What all figures share: sizes, colours, symbols and panel labels."""

from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from nested_resetting.storage.tables import Table

ONE_COLUMN, TWO_COLUMNS = 8.6, 17.8  # cm
GREY, PALE = "#666666", "#ececec"
SMALL = {"markersize": 2.8, "markeredgewidth": 0.6}  # symbols that stand close together
SHADES = "YlGnBu"  # of correlations: pale where they are weak


@dataclass(frozen=True)
class Look:
    """A colour from Okabe and Ito's colour-blind-safe set, and a symbol to go with it."""

    colour: str
    marker: str

    def symbols(self, axes: Axes, x: Any, data: Table, **options: Any) -> None:
        """Simulated values, with their error bars."""
        style = self.marked(linestyle="none", elinewidth=0.7, zorder=3) | options
        axes.errorbar(x, data["simulated"], data["error"], **style)

    def marked(self, **options: Any) -> dict[str, Any]:
        return {"color": self.colour, "marker": self.marker, "markerfacecolor": "white"} | options

    def handle(self, label: str, **options: Any) -> Line2D:
        return Line2D([], [], label=label, **self.marked(**options))


_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
LOOKS = [Look(colour, marker) for colour, marker in zip(_COLOURS, "os^Dvp<h", strict=True)]
NEUTRAL = Look("black", "o")


def canvas(width_cm: float, height_cm: float) -> Figure:
    return Figure(figsize=(width_cm / 2.54, height_cm / 2.54))


def in_error_bars(data: Table) -> np.ndarray:
    return np.asarray((data["simulated"] - data["exact"]) / data["error"])


def colour_bar(shaded: ScalarMappable, beside: Axes, label: str, **options: Any) -> Colorbar:
    options = {"aspect": 22, "pad": 0.03} | options
    bar = beside.figure.colorbar(shaded, ax=beside, label=label, **options)
    bar.ax.tick_params(direction="out", which="both")
    return bar


def plain_log_ticks(*axes: Axis) -> None:
    """1, 2, 5, 10 and so on, written out."""
    for axis in axes:
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def legend_on_top(axes: Axes, handles: list[Line2D], room: float) -> None:
    """In two columns, for which a log axis grows by the share `room`."""
    low, high = axes.get_ylim()
    axes.set_ylim(low, high * (high / low) ** room)
    axes.legend(handles=handles, loc="upper center", ncols=2, borderaxespad=0.3, labelspacing=0.1)


def label_panels(*panels: Axes, stacked: bool = False) -> None:
    """Above each panel, or, for panels that are stacked, in the margin to its left."""
    for letter, axes in zip(ascii_lowercase, panels, strict=False):
        if stacked:
            axes.annotate(
                f"({letter})",
                (0, 1),
                (-36, 0),
                xycoords="axes fraction",
                textcoords="offset points",
                va="top",
            )
        else:
            axes.set_title(f"({letter})", loc="left")
