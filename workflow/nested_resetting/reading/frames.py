"""Links from an object in memory: a data frame, a NetworkX graph or a matrix."""

from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.columns import stated_ends
from nested_resetting.reading.formats.edge_list import links_in_sheet
from nested_resetting.reading.formats.matrix_table import links_in_table, margins_of
from nested_resetting.reading.graphs import links_of_networkx
from nested_resetting.reading.links import Links, check_size
from nested_resetting.reading.matrices import links_of_labelled, links_of_matrix
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import Row, Sheet

_NAME = "the data frame"


def links_of(graph: Any, options: Options) -> Links:
    if hasattr(graph, "columns"):
        return _of_frame(graph, options)
    if options.columns:
        raise InputError("columns is for a table of edges, and this is a graph or a matrix")
    if hasattr(graph, "is_multigraph"):
        links = links_of_networkx("the graph", "a NetworkX graph", graph, options)
        for node in options.listeners().keys() & links.nodes.keys():
            if links.aliases.get(node, node) != node:
                raise InputError(
                    f"the graph: hears_source names {shown(node)}, which is the id of one node and "
                    "the name or label of another; delete or rename that attribute of the nodes"
                )
        return links
    return links_of_matrix("the matrix", graph, None, options)


def _of_frame(frame: Any, options: Options) -> Links:
    sheet = Sheet(_NAME, ",", list(map(_cell, frame.columns)), [])
    if len(set(sheet.header)) < len(sheet.header):
        raise InputError(f"{_NAME}: its columns repeat a name")
    is_open = not stated_ends(sheet, options)
    if is_open and _is_matrix(frame, sheet.header):
        rows = list(map(_cell, frame.index))
        values = np.where(np.isnan(values := np.asarray(frame, float)), 0, values)  # empty cells
        return links_of_labelled(_NAME, values, rows, sheet.header, options)
    check_size(_NAME, len(frame))
    cells = zip(*(map(_cell, frame[column]) for column in frame.columns), strict=True)
    sheet.rows = [Row(line, list(row)) for line, row in enumerate(cells, 1)]
    if is_open and len(frame) <= len(sheet.header):
        table = Sheet(_NAME, ",", [], [Row(0, sheet.header), *sheet.rows])
        if (margins := margins_of(table, options)) and margins.header:
            return links_in_table(table, margins, [table.rows], options)
    return links_in_sheet(sheet, options)


def _is_matrix(frame: Any, columns: list[str]) -> bool:
    """Whether the frame holds only numbers, and its index names nodes as its columns do."""
    if not hasattr(frame, "index") or not len(frame):
        return False
    try:
        np.asarray(frame, float)
    except (ValueError, TypeError):
        return False
    rows = list(map(_cell, frame.index[: len(columns) + 1]))
    if set(rows) == set(columns):
        return True
    if not all(map(str.isdecimal, rows)):
        return True
    numbered = columns == list(map(str, range(len(columns))))
    return not numbered and all(map(str.isdecimal, columns))


def _cell(value: Any) -> str:
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    return "" if text in ("nan", "None", "<NA>") and not isinstance(value, str) else text
