"""Networks from files and graphs, with each fault traced back to its place."""

import warnings
from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.model import Network
from nested_resetting.model.edges import EdgeError, clean_name
from nested_resetting.reading.copying import copying_edges
from nested_resetting.reading.files import TextFile
from nested_resetting.reading.formats import links_in_file
from nested_resetting.reading.frames import links_of
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import sheet_with
from nested_resetting.validation import positive

__all__ = ["Options", "read_file", "read_graph"]


def read_file(path: Any, options: Options, *physics: Any) -> Network:
    """The network in a file. `physics` is its diffusion, its source and its copy noise."""
    if not isinstance(path, str | PathLike):
        raise InputError(
            f"expected a file's name, got {shown(path)}; Network.from_graph takes graphs"
        )
    return _built(str(path), links_in_file(TextFile(path), options), options, *physics)


def read_graph(graph: Any, options: Options, *physics: Any) -> Network:
    if isinstance(graph, str | PathLike):
        raise InputError(f"expected a graph, got {shown(graph)}; Network.from_file takes files")
    return _built("the graph", links_of(graph, options), options, *physics)


def _built(
    name: str, links: Links, options: Options, diffusion: Any, source: Any, copy_noise: float
) -> Network:
    """The network of these links. Its first note says what was read, and raises no warning."""
    summary = links.summary()
    edges, place_of = copying_edges(name, links, options)
    given = name
    if isinstance(diffusion, str | PathLike):
        given, diffusion = f"{name} with {diffusion}", _read_diffusion(diffusion, links)
    if isinstance(diffusion, Mapping):
        dropped = links.nodes.keys() - {edges.names[k] for k in np.unique(edges.copier)}
        named = {links.name_of(node): value for node, value in diffusion.items()}
        diffusion = {node: value for node, value in named.items() if node not in dropped}
    if isinstance(source, Mapping):
        source = {links.name_of(node): own for node, own in source.items()}
    try:
        network = Network(edges, diffusion, source, copy_noise, notes=[summary, *links.notes])
    except EdgeError as error:
        raise InputError(f"{place_of(error.position)}: {error.cause}") from None
    except InputError as error:
        raise InputError(f"{given}: {error}") from None
    if links.notes:
        warnings.warn(f"{name}: {' '.join(links.notes)}", stacklevel=4)
    return network


def _read_diffusion(path: str | PathLike[str], links: Links) -> dict[str, float]:
    text = "".join(TextFile(path).pieces())  # which refuses an endless row
    if not (sheet := sheet_with(str(path), text, ("node", "diffusion"))):
        raise InputError(f"{path}: expected a header with the columns node, diffusion")
    sheet.rows = [row for row in sheet.rows if not row.marked or row.cells[0] in links.nodes]
    sheet.check_width()
    nodes = sheet.place("node") or 0
    values: dict[str, float] = {}
    numbers = sheet.numbers(sheet.place("diffusion") or 0, "diffusion")
    for row, number in zip(sheet.rows, numbers, strict=True):
        try:
            node, value = clean_name(row.cell(nodes)), positive("diffusion", number)
        except InputError as error:
            raise sheet.fault(row, str(error)) from None
        if values.setdefault(node, value) != value:
            raise sheet.fault(row, f"the node {node!r} is repeated, with another value")
    return values
