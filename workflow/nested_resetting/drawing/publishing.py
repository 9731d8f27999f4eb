"""Draw a figure in the house style, and write it with its provenance but no date."""

import inspect
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from io import BytesIO
from itertools import chain
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from matplotlib.ticker import ScalarFormatter

from nested_resetting.errors import InputError, shown
from nested_resetting.plain_data import to_json
from nested_resetting.storage.atomic import PathName, whole_file
from nested_resetting.storage.tables import Tables
from nested_resetting.version import versions

STYLE_SHEET = Path(__file__).with_name("paper.mplstyle")
_OPAQUE = "EPS has no transparency, so some translucent parts are opaque in this file."


def publish(
    draw: Callable[[Tables], Figure],
    tables: Tables,
    paths: Mapping[str, PathName],
    parameters: Mapping[str, Any],
    dpi: int,
    style: PathName | None = None,
) -> None:
    """Draw the tables, and write the figure to each of `paths`, which are given by their suffixes.

    The settings of the style file `style` are laid over ours.
    """
    made_by = to_json({"parameters": parameters, "versions": versions("matplotlib")})
    metadata = {
        "pdf": {"Subject": made_by, "CreationDate": None},
        "png": {"Description": made_by},
        "svg": {"Description": made_by, "Date": None},
        "eps": {},
    }
    styles: list[Any] = ["default", STYLE_SHEET, _settings_in(style) if style else {}]
    with matplotlib.style.context(styles), warnings.catch_warnings():
        warnings.filterwarnings("once", "Glyph")
        if not isinstance(figure := draw(tables), Figure):
            file = inspect.getsourcefile(draw)
            raise InputError(f"draw in {file} must return its figure, got {shown(figure)}")
        _lay_out(figure, dpi)
        for suffix in (suffix for suffix in ("png", "pdf", "svg", "eps") if suffix in paths):
            if suffix == "eps":  # it comes last, since this changes the figure
                _rasterise_what_is_translucent(figure)
            with whole_file(paths[suffix]) as file, _complaints() as said:
                figure.savefig(file, format=suffix, dpi=dpi, metadata=metadata[suffix])
            if any("transparency" in line for line in said):
                print(f"Warning: {paths[suffix]}: {_OPAQUE}", file=sys.stderr)


def _settings_in(style: PathName) -> Mapping[Any, Any]:
    """Read a style file. Matplotlib would pass over a faulty line, and a font that it lacks."""
    with _complaints() as said:
        try:
            settings = matplotlib.rc_params_from_file(os.fspath(style), use_default_template=False)
        except UnicodeDecodeError:
            raise InputError(f"{style} must be saved with the encoding UTF-8") from None
    if said:
        raise InputError(f"the style file has a mistake: {said[0].strip().splitlines()[0]}")
    own: dict[Any, Any] = dict(settings)
    with matplotlib.style.context(["default", STYLE_SHEET, own]):
        if matplotlib.rcParams["text.usetex"]:
            _require_latex(style)
        else:
            _require_font(style)
    return own


def _require_font(style: PathName) -> None:
    try:
        findfont(FontProperties(), fallback_to_default=False)
    except ValueError:
        settings: dict[Any, Any] = dict(matplotlib.rcParams)
        families = (settings.get(f"font.{name}", [name]) for name in settings["font.family"])
        names = ", ".join(chain.from_iterable(families))
        raise InputError(f"{style}: Matplotlib finds none of these fonts here: {names}") from None


def _require_latex(style: PathName) -> None:
    (figure := Figure()).text(0, 0, "$x$")
    try:
        figure.savefig(BytesIO(), format="png")
    except RuntimeError as error:
        lines = str(error).splitlines()
        cause = next((line for line in lines if line.startswith("!")), lines[0])
        raise InputError(f"{style} sets text.usetex, but LaTeX fails here: {cause}") from None


@contextmanager
def _complaints() -> Iterator[list[str]]:
    """Collect the warnings that Matplotlib logs within this context."""
    said: list[str] = []
    handler, logger = BufferingHandler(sys.maxsize), logging.getLogger("matplotlib")
    handler.setLevel(logging.WARNING)
    logger.addHandler(handler)
    try:
        yield said
    finally:
        logger.removeHandler(handler)
        said += [record.getMessage() for record in handler.buffer]


def _lay_out(figure: Figure, dpi: int) -> None:
    """Fix the layout once for all files. If a layout engine stayed, each would be drawn twice."""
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


def _rasterise_what_is_translucent(figure: Figure) -> None:
    """EPS has no transparency. So whatever is translucent becomes one image with all below it."""
    for axes in figure.axes:
        if orders := [part.get_zorder() for part in axes.get_children() if _is_translucent(part)]:
            axes.set_rasterization_zorder(max(orders) + 1e-6)
            if not axes.axison:  # such axes have no background to blend with
                ground = Rectangle((0, 0), 1, 1, color="white", transform=axes.transAxes)
                axes.add_artist(ground).set_zorder(-np.inf)


def _is_translucent(part: Artist) -> bool:
    """Whether something shows through it, as through the gaps of an image."""
    alpha = part.get_alpha()
    has_gaps = isinstance(part, AxesImage) and np.ma.is_masked(part.get_array())
    return has_gaps or part.get_rasterized() or (alpha is not None and bool(np.min(alpha) < 1))
