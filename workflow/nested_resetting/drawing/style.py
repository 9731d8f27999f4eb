"""What all figures share: sizes, colours, symbols and panel labels."""

from __future__ import annotations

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
UNTRUSTED = "x"  # the symbol of a simulated value whose error bar cannot be trusted
SHADES = "YlGnBu"  # the colour map of correlations, which is pale where they are weak


@dataclass(frozen=True)
class Look:
    """A colour from Okabe and Ito's colour-blind-safe set, and a symbol to go with it."""

    colour: str
    marker: str

    def symbols(self, axes: Axes, x: Any, data: Table, **options: Any) -> None:
        """Draw the columns `simulated` and `error` of a table against x, as symbols with bars.

        A row is drawn as a cross with no bar if its error is NaN, or if its optional column
        `trusted` is 0. The options go to Matplotlib's `errorbar`.
        """
        style = self.marked(linestyle="none", elinewidth=0.7, zorder=3) | options
        simulated, error = data["simulated"], data["error"]
        if not (trusted := trusted_rows(data)).all():
            x, simulated, error, trusted = np.broadcast_arrays(
                np.atleast_1d(x), simulated, error, trusted
            )
            self.crosses(axes, x[~trusted], simulated[~trusted], style.get("markersize", 3.6))
            x, simulated, error = x[trusted], simulated[trusted], error[trusted]
        axes.errorbar(x, simulated, error, **style)

    def crosses(self, axes: Axes, x: Any, y: Any, size: float) -> Line2D:
        """Draw values whose error bars cannot be trusted."""
        style: dict[str, Any] = {"color": self.colour, "markeredgewidth": 0.6, "zorder": 3}
        return axes.plot(x, y, UNTRUSTED, markersize=max(size, 2.2), **style)[0]

    def marked(self, **options: Any) -> dict[str, Any]:
        return {"color": self.colour, "marker": self.marker, "markerfacecolor": "white"} | options

    def handle(self, label: str, **options: Any) -> Line2D:
        return Line2D([], [], label=label, **self.marked(**options))


_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
LOOKS = [Look(colour, marker) for colour, marker in zip(_COLOURS, "os^Dvp<h", strict=True)]
NEUTRAL = Look("black", "o")


def canvas(width_cm: float, height_cm: float) -> Figure:
    """An empty figure of this size in cm. A journal takes the widths ONE_COLUMN and TWO_COLUMNS.

    >>> from nested_resetting.study import ONE_COLUMN, canvas
    >>> axes = canvas(ONE_COLUMN, 6).subplots()
    >>> _ = axes.plot([1, 2, 3], [2, 4, 6])
    """
    return Figure(figsize=(width_cm / 2.54, height_cm / 2.54))


def trusted_rows(data: Table) -> np.ndarray:
    """Whether each row's error is finite, and not marked by a 0 in the column `trusted`."""
    return np.asarray(np.isfinite(data["error"]) & (np.asarray(data.get("trusted", 1)) != 0))


def draw_differences(axes: Axes, x: Any, data: Table, look: Look, **options: Any) -> float:
    """Draw simulated minus exact in error bars, and return how far the axis should reach.

    Rows that are not trusted are crosses. Any of them beyond 20 error bars is drawn at 20.
    """
    sigmas, trusted = in_error_bars(data), trusted_rows(data)
    sigmas = np.where(trusted, sigmas, np.clip(sigmas, -20, 20))
    axes.axhspan(-2, 2, color=PALE, linewidth=0, zorder=0)
    axes.axhline(0, color="black", linewidth=0.5)
    if trusted.sum() > 20_000:
        crowd: dict[str, Any] = {"bins": "log", "cmap": "Blues", "mincnt": 1, "vmin": 0.1}
        axes.hexbin(
            x[trusted], sigmas[trusted], gridsize=45, rasterized=True, linewidths=0, **crowd
        )
    else:
        style = look.marked(linestyle="none", rasterized=len(x) > 3000) | options
        axes.plot(x[trusted], sigmas[trusted], **style)
    if not trusted.all():
        crosses = LOOKS[1].crosses(
            axes, x[~trusted], sigmas[~trusted], options.get("markersize", 3.6)
        )
        crosses.set(rasterized=len(x) > 3000, zorder=1.5)
    return float(max(3.5, 1.15 * np.abs(sigmas).max(initial=0)))


def in_error_bars(data: Table) -> np.ndarray:
    return np.asarray((data["simulated"] - data["exact"]) / data["error"])


def colour_bar(shaded: ScalarMappable, beside: Axes, label: str, **options: Any) -> Colorbar:
    options = {"aspect": 22, "pad": 0.03} | options
    bar = beside.figure.colorbar(shaded, ax=beside, label=label, **options)
    bar.ax.tick_params(direction="out", which="both")
    return bar


def plain_log_ticks(*axes: Axis) -> None:
    """Label logarithmic axes at 1, 2, 5, 10 and so on, without powers of ten."""
    for axis in axes:
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def legend_on_top(axes: Axes, handles: list[Line2D], room: float) -> None:
    """Put a legend of two columns above the data. The log axis grows by the share `room`."""
    low, high = axes.get_ylim()
    axes.set_ylim(low, high * (high / low) ** room)
    axes.legend(handles=handles, loc="upper center", ncols=2, borderaxespad=0.3, labelspacing=0.1)


def label_panels(*panels: Axes, stacked: bool = False) -> None:
    """Write (a), (b) and so on above the panels, or to their left if they are `stacked`.

    >>> from nested_resetting.study import TWO_COLUMNS, canvas, label_panels
    >>> left, right = canvas(TWO_COLUMNS, 6).subplots(1, 2)
    >>> label_panels(left, right)
    >>> right.get_title("left")
    '(b)'
    """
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
