"""Matrix Market. Its nodes count from 1."""

import io
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from nested_resetting.errors import InputError
from nested_resetting.reading.files import TextFile
from nested_resetting.reading.formats import edge_list
from nested_resetting.reading.links import Links
from nested_resetting.reading.matrices import links_of_matrix
from nested_resetting.reading.options import Options

NAME = "Matrix Market"
_BANNER = re.compile(r"\s*%+\s*matrixmarket +matrix +(\w+) +(\w+) +([\w-]+)", re.IGNORECASE)
_SIZE = re.compile(r"^[ \t]*+(\d{1,30})[ \t]++(\d{1,30}+)[ \t]*+(\d{0,30})[ \t]*+$", re.MULTILINE)
_MOST_IN_ARRAY = 5000  # rows


def recognises(file: TextFile) -> bool:
    return bool(re.match(r"\s*%+\s*matrixmarket", file.top, re.IGNORECASE))


def links_in(file: TextFile, options: Options) -> Links:
    name, pieces = file.name, file.pieces()
    text = next(pieces)
    if not ((banner := _BANNER.match(text)) and (size := _SIZE.search(text))):
        raise InputError(f"{name}: cannot be read as {NAME} (its first lines are incomplete)")
    layout, field, symmetry = (word.casefold() for word in banner.groups())
    if field == "complex" or symmetry not in ("general", "symmetric"):
        raise InputError(f"{name}: a matrix that is {field} and {symmetry} cannot hold rates")
    if (nodes := int(size[1])) != int(size[2]):
        raise InputError(
            f"{name}: its matrix is {size[1]} by {size[2]}, so rows and columns are two kinds of "
            "node; list its edges with other names for each kind"
        )
    if layout == "array":
        top = f"%%MatrixMarket matrix array {field} {symmetry}\n{text[size.start() :]}"
        return _of_array(name, chain([top], pieces, ["\n"]), nodes, options)
    # The entries are an edge list, here with KONECT's first line. Rows keep their line numbers.
    first = "% sym" if symmetry == "symmetric" else "% asym"
    entries = first + "\n" * text.count("\n", 0, size.end()) + text[size.end() :]
    links = edge_list.links_in_pieces(name, chain([entries], pieces), options)
    links.form = NAME
    known = all(node.isdecimal() and 1 <= int(node) <= nodes for node in links.nodes)
    if not known or str(len(links.ends)) != size[3]:
        raise InputError(
            f"{name}: it should have {size[3]} entries with indices from 1 to {nodes}, and has "
            f"{len(links.ends)}; is it cut short?"
        )
    if idle := nodes - len(links.nodes):
        links.notes.append(f"Left out, since they have no entry: {idle:,} of the {nodes:,} nodes.")
    return links


def _of_array(name: str, pieces: Iterable[str], nodes: int, options: Options) -> Links:
    from scipy.io import mmread

    if nodes > _MOST_IN_ARRAY:
        raise InputError(f"{name}: the limit for a dense matrix is {_MOST_IN_ARRAY:,} rows")
    content = io.BytesIO()
    content.writelines(piece.encode() for piece in pieces)
    content.seek(0)
    try:
        matrix = mmread(content)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{name}: cannot be read as {NAME} ({error})") from None
    return replace(links_of_matrix(name, matrix, range(1, nodes + 1), options), form=NAME)
