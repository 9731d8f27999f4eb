"""Cytoscape's SIF: each line has a node, the kind of its links, and the nodes that they lead to."""

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.model.edges import Numbering
from nested_resetting.reading.columns import ENDS
from nested_resetting.reading.links import Links, counted
from nested_resetting.reading.numbers import is_number
from nested_resetting.reading.options import Options
from nested_resetting.reading.spreadsheet import sheet_with

NAME = "SIF"
_USUAL_KINDS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}


def recognises(name: str, top: str) -> bool:
    """The second column holds words that are never nodes, while the others share their names."""
    rows = [cells for _, cells in _rows(top[: top.rfind("\n")] if len(top) >= 100_000 else top)]
    linked = [cells for cells in rows if len(cells) > 2]
    if not linked or any(len(cells) == 2 for cells in rows) or sheet_with(name, top, *ENDS):
        return False
    firsts, kinds = ({cells[place] for cells in linked} for place in (0, 1))
    others = {cell for cells in linked for cell in cells[2:]}
    if name.casefold().endswith((".sif", ".sif.gz")):
        return True
    if any(map(is_number, kinds)) or kinds & (firsts | others) or ("\t" not in top and "," in top):
        return False
    return kinds <= _USUAL_KINDS or bool(firsts & others and not all(map(is_number, others)))


def links_in(name: str, text: str, options: Options) -> Links:
    if options.weight not in ("auto", None):
        raise InputError(
            f"{name}: SIF has no rates for weight to name, got {shown(options.weight)}"
        )
    numbers, ends, lines = Numbering(), [], []
    kinds: dict[str, None] = {}
    for line, cells in _rows(text):
        try:
            if len(cells) == 2:
                raise InputError("a line of SIF has one node, or a node, a kind and more nodes")
            first, *others = (numbers[cell] for cell in [cells[0], *cells[2:]])
        except InputError as error:
            raise InputError(f"{name}, row {line}: {error}") from None
        kinds.update(dict.fromkeys(cells[1:2]))
        ends += [(first, other) for other in others]
        lines += [line] * len(others)
    note = f"Read as SIF: column 2 has {counted(list(kinds), 'kind')} of link, each at the rate 1."
    return Links(
        nodes=numbers.of_name,
        ends=np.array(ends, np.int64).reshape(-1, 2),
        weights=np.ones(len(ends)),
        undirected=np.zeros(len(ends), bool),
        where=lambda k: f"{name}, row {lines[k]}",
        notes=[note],
    )


def _rows(text: str) -> list[tuple[int, list[str]]]:
    """If there is any tab, only tabs part the names, which may then hold spaces."""
    gap = "\t" if "\t" in text else None
    lines = (
        (n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()[:1] not in "#%"
    )
    return [(n, [cell.strip() for cell in line.split(gap) if cell.strip()]) for n, line in lines]
