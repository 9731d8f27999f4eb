"""Draw a figure in the house style, and write it with its provenance but no date."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from nested_resetting.errors import InputError, shown
from nested_resetting.plain_data import to_json
from nested_resetting.provenance import versions
from nested_resetting.storage.atomic import PathName, whole_file
from nested_resetting.storage.tables import Tables

STYLE_SHEET = Path(__file__).with_name("paper.mplstyle")


def publish(
    draw: Callable[[Tables], Figure],
    tables: Tables,
    paths: Mapping[str, PathName],
    parameters: Mapping[str, Any],
    dpi: int,
) -> None:
    """Draw the tables, and write the figure to `paths["pdf"]` and `paths["png"]`."""
    made_by = to_json({"parameters": parameters, "versions": versions("matplotlib")})
    metadata = {"pdf": {"Subject": made_by, "CreationDate": None}, "png": {"Description": made_by}}
    with matplotlib.style.context(["default", STYLE_SHEET]), warnings.catch_warnings():
        warnings.filterwarnings("once", "Glyph")
        if not isinstance(figure := draw(tables), Figure):
            file = inspect.getsourcefile(draw)
            raise InputError(f"draw in {file} must return its figure, got {shown(figure)}")
        _lay_out(figure, dpi)
        for suffix in ("png", "pdf"):
            with whole_file(paths[suffix]) as file:
                figure.savefig(file, format=suffix, dpi=dpi, metadata=metadata[suffix])


def _lay_out(figure: Figure, dpi: int) -> None:
    """Fix the layout once for both files. If a layout engine stayed, each would be drawn twice."""
    FigureCanvasAgg(figure)
    figure.set_dpi(dpi)
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(numbers := axis.get_major_formatter(), ScalarFormatter):
            numbers.set_locs(axis.get_majorticklocs().tolist())
            numbers.set_useMathText(bool(numbers.get_offset()))  # slow, so only for a power of ten
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    matplotlib.rcParams["figure.constrained_layout.use"] = False  # until the style's context ends
    figure.set_layout_engine(None)
