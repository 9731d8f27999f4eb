"""Fig. S3: two walkers that step towards the source, at the start and at their first meeting."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from nested_resetting.drawing.style import GREY, LOOKS, ONE_COLUMN, canvas
from nested_resetting.storage.tables import Tables, rows_where

_LOOKS = {"R": LOOKS[1], "B": LOOKS[0]}
_MARKERS = {"R": "o", "B": "s"}
_LOW, _HIGH = 0.42, 1.06  # heights of a walker on the line, and of one on top of it


def draw(tables: Tables) -> Figure:
    start, end = (_sites(tables, panel) for panel in "ab")
    figure = canvas(ONE_COLUMN, 5.0)
    before, after = figure.subplots(2, height_ratios=[1.95, 2.5])
    names = {0: "0", 1: "1", start["R"]: "$n$", start["B"]: "$n+j$"}
    _lattice(before, "(a)", names, top=1.3)
    _lattice(after, "(b)", names | {end["R"]: "$m$"}, top=1.85)
    for (name, site), height in zip(start.items(), (_LOW, _HIGH), strict=True):
        _walker(before, name, site, _LOW)
        _hop(before, name, site - 0.22, site - 1, _LOW + 0.2)
        before.text(site - 0.65, 0.98, "1/2", ha="center", fontsize=8)
        _walker(after, name, site, height, left_behind=True)
        _walker(after, name, end[name], height)
        for step in range(site, end[name], -1):
            _hop(
                after,
                name,
                step - 0.3 * (step == site),
                step - 1 + 0.3 * (step - 1 == end[name]),
                height,
            )
    return figure


def _sites(tables: Tables, panel: str) -> dict[str, int]:
    rows = rows_where(tables["walkers"], panel=panel)
    return dict(zip(rows["walker"].tolist(), rows["site"].tolist(), strict=True))


def _lattice(axes: Axes, label: str, names: dict[int, str], top: float) -> None:
    last = max(names) + 1
    axes.plot([0, last + 0.4], [0, 0], color="black", linewidth=0.8)
    axes.plot(range(1, last + 1), [0] * last, "o", color="black", markerfacecolor="white")
    axes.plot(0, 0, "s", color="black")
    axes.text(0, 0.2, "source", ha="center", color=GREY, fontsize=8)
    for site, name in names.items():
        axes.text(site, -0.48, name, ha="center")
    axes.text(-0.6, top, label, va="top")
    axes.set(xlim=(-0.6, last + 0.5), ylim=(-0.65, top))
    axes.set_axis_off()


def _walker(axes: Axes, name: str, site: int, height: float, left_behind: bool = False) -> None:
    colour = _LOOKS[name].colour
    fill, ink = ("white", colour) if left_behind else (colour, "white")
    axes.plot(site, height, _MARKERS[name], color=colour, markerfacecolor=fill, markersize=12)
    axes.text(site, height - 0.02, f"${name}$", color=ink, ha="center", va="center")


def _hop(axes: Axes, name: str, start: float, end: float, height: float) -> None:
    arrow = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.45", "shrinkA": 1, "shrinkB": 1}
    style = {"color": _LOOKS[name].colour, "linewidth": 0.8, "mutation_scale": 7}
    axes.annotate("", (end, height), (start, height), arrowprops=arrow | style)
