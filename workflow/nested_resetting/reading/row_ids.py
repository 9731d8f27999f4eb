"""Whether the first column of a table labels its rows, and not nodes.

The ends of a star, or of edges between people and clubs, share no names. They are told from an
id and an attribute in another way: like the id, they tell every row from all the others.
"""

from nested_resetting.reading.contents import Column

_FEWEST_ROWS = 5
_SURPRISING = 3  # Where chance would repeat so many pairs, it repeats none in one table of twenty.


def could_label_rows(a: Column, b: Column, c: Column) -> bool:
    """Whether a looks like an id, and no two rows have the same pair in b and c."""
    is_key = len(set(zip(b.cells, c.cells, strict=True))) == len(a.cells) >= _FEWEST_ROWS
    return is_key and a.is_serial and not a.is_named_like(b)


def labels_rows(a: Column, b: Column, c: Column) -> bool:
    """Whether that reading is clearly better than edges from a to b with the attribute c."""
    if not could_label_rows(a, b, c) or c.name in ("name", "label"):
        return False
    if a.shared(b) and not a.loops(b):  # as in a tree, or a list of everybody's best friend
        return len(b.values) == 1 and a.is_named_bookkeeping
    rows = len(a.cells)
    repeats_by_chance = _equal_pairs(b) * _equal_pairs(c) / (rows * (rows - 1) / 2)
    if repeats_by_chance >= _SURPRISING:
        return True
    if c.is_numeric:  # it could be a count, so the header must speak against a
        is_star = 1 in (len(b.values), len(c.values))
        return a.is_named_bookkeeping and (is_star or (b.is_unique and b.is_numeric))
    is_written_like_b = a.form == b.form != c.form
    return not a.shared(b) and (a.is_named_bookkeeping or not is_written_like_b)


def _equal_pairs(column: Column) -> float:
    """The number of pairs of rows that have the same value."""
    return sum(count * (count - 1) / 2 for count in column.values.values())
