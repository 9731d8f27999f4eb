"""One module for each format, which is told from a file's content.

Each has the function `links_in`, and all but the plain edge list have `recognises`. `links_in_file`
asks them in turn. The formats of graph files also have a `NAME`, for messages.
"""

from nested_resetting.errors import InputError
from nested_resetting.reading.files import TextFile
from nested_resetting.reading.formats import (
    edge_list,
    gexf,
    gml,
    graphml,
    lgl,
    matrix_market,
    matrix_table,
    networkx_list,
    node_link,
    pajek,
    sif,
)
from nested_resetting.reading.formats.unsupported import refuse_known_formats
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

_GRAPH_FILES = (gexf, graphml, pajek, gml, matrix_market, node_link)


def links_in_file(file: TextFile, options: Options) -> Links:
    if options.strict:
        return edge_list.links_in(file, options)
    for form in _GRAPH_FILES:
        if form.recognises(file):
            if options.columns:
                raise InputError(
                    f"{file.name}: columns is for a table of edges, and this is {form.NAME}"
                )
            return form.links_in(file, options)
    refuse_known_formats(file.name, file.top)
    if networkx_list.recognises(file):
        return networkx_list.links_in(file, options)
    if not options.columns:  # with that option, every table is an edge list
        if lgl.recognises(file):
            return lgl.links_in(file, options)
        if matrix_table.recognises(file, options):
            return matrix_table.links_in(file, options)
        if sif.recognises(file):
            return sif.links_in(file, options)
    return edge_list.links_in(file, options)
