"""Entropy production against the chain's length and the noise, with the differences below."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nested_resetting.drawing.style import (
    LOOKS,
    TWO_COLUMNS,
    canvas,
    draw_differences,
    label_panels,
    plain_log_ticks,
)
from nested_resetting.storage.tables import Tables


def draw(tables: Tables) -> Figure:
    figure, look = canvas(TWO_COLUMNS, 8.0), LOOKS[0]
    panels = figure.subplots(2, 2, sharex="col", height_ratios=[3, 1])
    lengths, noises = tables["entropy_by_length"], tables["entropy_by_noise"]
    cases = (
        (lengths, lengths, "length", "$N$", rf"$\epsilon={lengths['noise'][0]:g}\,\ell$"),
        (
            noises,
            tables["entropy_by_noise_exact"],
            "noise",
            r"$\epsilon/\ell$",
            f"$N={noises['length'][0]}$",
        ),
    )
    for (upper, lower), (points, line, x, name, fixed) in zip(panels.T, cases, strict=True):
        upper.plot(line[x], line["exact"], color="black")
        look.symbols(upper, points[x], points)
        upper.set(xscale="log", yscale="log", ylabel=r"$\dot S/(k_\mathrm{B}r)$", title=fixed)
        reach = draw_differences(lower, points[x], points, look)
        lower.set(xlabel=name, ylabel="difference\nin error bars", ylim=(-reach, reach))
        plain_log_ticks(lower.xaxis)
    handles = [
        Line2D([], [], color="black", label="closed form"),
        look.handle("along simulated paths", linestyle="none"),
    ]
    panels[0, 0].legend(handles=handles, loc="upper left")
    label_panels(*panels[0])
    figure.align_ylabels()
    return figure
