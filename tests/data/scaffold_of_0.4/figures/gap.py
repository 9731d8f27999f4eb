"""The figure. It only draws tables, so a change to it runs no simulation."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from nested_resetting.study import LOOKS, ONE_COLUMN, canvas, rows_where


def draw(tables: Any) -> Figure:
    figure, gaps = canvas(ONE_COLUMN, 6.0), tables["gaps"]  # the width and height are in cm
    axes = figure.subplots()
    longest = rows_where(gaps, length=gaps["length"].max(), draws=gaps["draws"].max())
    axes.plot(longest["n"], longest["exact"], color="black", label="exact")
    for length, look in zip(np.unique(gaps["length"]), cycle(LOOKS), strict=False):
        rows = rows_where(gaps, length=length)
        look.symbols(axes, rows["n"], rows, label=f"$N = {length}$")  # simulated, with error
    axes.set(xlabel="$n$", ylabel=r"$\langle (x_{n+1} - x_n)^2 \rangle$")
    axes.locator_params(axis="x", integer=True)
    axes.legend()
    return figure
