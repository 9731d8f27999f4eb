"""A list of all pairs is a network only through the column that says which of them are tied."""

from nested_resetting.reading.contents import Column, describe
from nested_resetting.reading.numbers import TRUTHS, is_number, is_zero
from nested_resetting.reading.spreadsheet import Sheet

_NAMES = {"tie", "tied", "connected", "linked", "adjacent"}


def check_ties(sheet: Sheet, a: Column, b: Column, unused: list[Column]) -> None:
    """Refuse to give every pair of a and b the rate 1, if an unused column gives some of them 0."""
    ties = sorted(filter(_has_ties, unused), key=lambda column: column.name not in _NAMES)
    if not (ties and (ties[0].name in _NAMES or _are_all_pairs(a, b))):
        return
    ties = [
        x for x in ties if not any(describe(x, y, a, b) or describe(y, x, a, b) for y in unused)
    ]
    if ties:
        options = [repr(sheet.header[tie.place]) if tie.name else tie.place + 1 for tie in ties]
        fill = "" if ties[0].values.keys() != {"1"} else "write 0 in its empty cells and "
        raise sheet.refusal(
            f"it lists pairs of nodes, and {' or '.join(tie.title for tie in ties)} seems to say "
            f"which of them are tied; {fill}give weight {' or '.join(map(str, options))} to leave "
            "out the others, or weight none if every row is an edge"
        )


def _has_ties(column: Column) -> bool:
    """Whether the column could hold rates, of which a good part is zero."""
    if column.values.keys() == {"1"}:  # an empty cell may stand for 0
        return 5 * column.cells.count("") >= len(column.cells)
    values = {cell: TRUTHS.get(cell.casefold(), cell) for cell in column.values}
    if not all(is_number(value) and not value.startswith("-") for value in values.values()):
        return False
    zeros = sum(column.values[cell] for cell, value in values.items() if is_zero(value))
    rows = column.values.total()
    is_time = column.is_named_time or (column.never_falls and 2 * zeros < rows)
    return 0 < zeros < rows and (5 * zeros >= rows > 5 or len(values) == 2) and not is_time


def _are_all_pairs(a: Column, b: Column) -> bool:
    """Whether a and b list all pairs of nodes, or all pairs within groups such as classes."""
    pairs = {(x, y) for x, y in zip(a.cells, b.cells, strict=True) if x != y}
    if len(pairs) < 6 or min(len(a.values), len(b.values)) < 2:
        return False
    shared, product = a.shared(b), len(a.values) * len(b.values)
    mutual = sum((y, x) in pairs for x, y in pairs)
    if len(pairs) >= 0.9 * (product - shared - (0 if mutual else shared * (shared - 1) / 2)):
        return True
    circles: dict[str, set[str]] = {}
    for x, y in pairs:
        circles.setdefault(x, {x}).add(y)
        circles.setdefault(y, {y}).add(x)
    groups = set(map(frozenset, circles.values()))
    return mutual in (0, len(pairs)) and sum(map(len, groups)) == len(circles) > 2 * len(groups)
