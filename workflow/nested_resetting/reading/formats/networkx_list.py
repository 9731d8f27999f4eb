"""The edge list of NetworkX, in which a dict follows the ends, as in `a b {'weight': 2}`."""

import re
from dataclasses import replace

from nested_resetting.errors import InputError
from nested_resetting.reading.files import TextFile, numbered_lines
from nested_resetting.reading.formats.edge_list import links_in_sheet
from nested_resetting.reading.formats.graph_files import MAX_EDGES
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import Row, Sheet, rows_in

_ROW = re.compile(r"(?P<ends>[^{]++)(?<=(?P<gap>[ \t,;|]))\{(?P<attributes>('.*)?)\}\s*")
_ATTRIBUTE = re.compile(r"'([^']*+)': (?:np\.\w+\()?('[^']*+'|[^,})]*+)")


def recognises(file: TextFile) -> bool:
    lines = (line for line in file.top_lines.split("\n") if line.strip()[:1] not in "#%")
    return bool(_ROW.fullmatch(next(lines, "")))


def links_in(file: TextFile, options: Options) -> Links:
    """Each attribute becomes a column of a table."""
    if file.lines > MAX_EDGES:
        raise InputError(f"{file.name}: the limit is {MAX_EDGES:,} edges with dicts; save a table")
    header, rows = {"from": 0, "to": 1}, []
    for line, text in numbered_lines(file.pieces()):
        found = _ROW.fullmatch(text)
        ends = found and next(rows_in(file.name, found["ends"][:-1], found["gap"], line), None)
        if found and ends and len(ends.cells) == 2:
            attributes = _ATTRIBUTE.findall(found["attributes"])
            cells = {header.setdefault(key, len(header)): x.strip("'") for key, x in attributes}
            further = [cells.get(place, "") for place in range(2, len(header))]
            rows.append(Row(line, ends.cells + further, ends.marked))
        elif text.strip()[:1] not in "#%":
            raise InputError(f"{file.name}, row {line}: expected two names and a dict")
    sheet = Sheet(file.name, " ", list(header), rows)
    return links_in_sheet(sheet, replace(options, columns=options.columns or (1, 2)))
