"""One module for each format, which is told from a file's content. Each has `links_in`."""

from nested_resetting.errors import InputError
from nested_resetting.reading.formats import (
    edge_list,
    gexf,
    gml,
    graphml,
    matrix_market,
    matrix_table,
    node_link,
    pajek,
    sif,
)
from nested_resetting.reading.formats.unsupported import refuse_known_formats
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

_GRAPH_FILES = (gexf, graphml, pajek, gml, matrix_market, node_link)
_TABLES = (matrix_table, sif)  # with the option `columns`, they are taken for edge lists


def links_in_file(name: str, text: str, options: Options) -> Links:
    if options.strict:
        return edge_list.links_in(name, text, options)
    top = text[:100_000]
    for form in _GRAPH_FILES:
        if form.recognises(name, top):
            if options.columns:
                raise InputError(
                    f"{name}: columns is for a table of edges, and this is {form.NAME}"
                )
            return form.links_in(name, text, options)
    refuse_known_formats(name, top)
    for form in () if options.columns else _TABLES:
        if form.recognises(name, top):
            return form.links_in(name, text, options)
    return edge_list.links_in(name, text, options)
