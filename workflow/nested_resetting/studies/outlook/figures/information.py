"""A particle's mutual information with its source draw, its width, and its errors on one bit."""

from typing import Any

from matplotlib.figure import Figure

from nested_resetting.drawing.style import (
    LOOKS,
    TWO_COLUMNS,
    Look,
    canvas,
    label_panels,
    plain_log_ticks,
)
from nested_resetting.storage.tables import Tables, rows_where

_MESSAGES: dict[str, tuple[Look, str, dict[str, Any], float]] = {
    "normal": (LOOKS[0], r"normal, $s=\ell$", {"linewidth": 1.6}, 5.6),
    "bit": (LOOKS[1], r"one bit, $\pm\ell$", {"linewidth": 0.8, "dashes": (4, 2)}, 2.8),
}
_LABELS = {
    "information": "$I_n$ (nats)",
    "reach": r"$\sqrt{\langle x_n^2\rangle}/\ell$",
    "mistakes": "probability of the wrong sign",
}


def draw(tables: Tables) -> Figure:
    figure = canvas(TWO_COLUMNS, 5.8)
    panels = figure.subplots(1, 3)
    for axes, (name, label) in zip(panels, _LABELS.items(), strict=True):
        for message, (look, _, stroke, size) in _MESSAGES.items():
            points, line = (
                rows_where(tables[name + kind], message=message) for kind in ("", "_exact")
            )
            axes.plot(line["n"], line["exact"], color=look.colour, **stroke)
            look.symbols(axes, points["n"], points, markersize=size)
        axes.set(xlabel="$n$", ylabel=label, xlim=(0, None), xticks=range(0, 17, 4))
    knowledge, reach, mistakes = panels
    knowledge.set_yscale("log")
    plain_log_ticks(knowledge.yaxis)
    handles = [
        look.handle(name, markersize=size, **stroke)
        for look, name, stroke, size in _MESSAGES.values()
    ]
    knowledge.legend(handles=handles, loc="upper right", handlelength=2.8)
    reach.set_ylim(bottom=0)
    mistakes.axhline(0.5, color="black", linewidth=0.5, linestyle=":")
    mistakes.text(8.5, 0.495, "a guess", ha="center", va="top", size=8)
    label_panels(*panels)
    return figure
