"""Whether the content of a table contradicts the roles that were guessed for its columns.

The guessed ends are called a and b here. They are refused if one of them cannot hold nodes, if a
further column holds nodes as well, or if two other columns x and y are clearly more like ends. The
user is then asked for the option `columns`, since no rule on the content is sure to choose rightly.
"""

import re
from itertools import combinations

from nested_resetting.errors import InputError, shown
from nested_resetting.reading.columns import are_guessed, has_no_names
from nested_resetting.reading.contents import Column, columns_of, describe
from nested_resetting.reading.numbers import is_zero
from nested_resetting.reading.options import WEIGHTS, Options
from nested_resetting.reading.spreadsheet import Sheet, plain

# These names point to the ends, but do not fix them: some fields run an edge from head to tail.
_ROLES = (("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"), ("tail", "head"))
_MANY = 8  # Two columns of counts or ratings seldom share so many values by chance.
_ALIKE = 0.3  # Columns with a greater likeness draw on the same names.
_SAME = 0.5  # For numbers beside a column of numbered nodes, chance often gives less than this.


def check_guesses(
    sheet: Sheet, ends: list[int], rate: int | None, options: Options, notes: list[str]
) -> str:
    """Refuse a role that the content contradicts, and note each role that was assumed.

    If the ends were guessed, this returns the words in which a later message can ask for them.
    """
    columns = columns_of(sheet)
    if max(*ends, rate or 0) >= len(columns):
        return ""
    is_rate_guessed = rate is not None and options.weight == "auto" and has_no_names(sheet)
    request = _request(sheet, columns) if are_guessed(sheet, options) else ""
    if request:
        a, b = (columns[place] for place in ends)
        later = [column for column in columns[b.place + 1 :] if column.values]
        others = [column for column in later if column.place != rate or is_rate_guessed]
        if _has_lists(b, a):
            raise InputError(
                f"{sheet.name}: {b.title} has several nodes in one cell; write one edge in each "
                "row, or give each nomination a column, as in id, friend1, friend2. If each cell "
                f"is one name, {request}"
            )
        if later and (cause := _contradiction(sheet, a, b, others)):
            raise InputError(f"{sheet.name}: {cause}; {request}")
        if later or (b.name, a.name) in _ROLES:
            notes.append(
                f"The ends of the edges were taken from columns {a.place + 1} and {b.place + 1}; "
                f"the option columns chooses others.{_doubt(a, b, others)}"
            )
    if rate is not None and is_rate_guessed:
        if columns[rate].has_times:
            raise sheet.refusal(
                f"column {rate + 1} looks like times, and not like rates; with weight none, each "
                f"row counts as 1 (if they are rates, give weight {rate + 1})"
            )
        notes.append(
            f"The rates were taken from column {rate + 1}; the option weight chooses another."
        )
    return request


def _request(sheet: Sheet, columns: list[Column]) -> str:
    """The request for the option `columns`, which lists every column with a few of its values."""
    listed = "; ".join(
        f"{column.title} has {', '.join(map(shown, list(column.values)[:3])) or 'nothing'}"
        for column in columns
    )
    more = "; and so on" if len(columns) < len(sheet.header) else ""
    is_square = 2 < len(sheet.rows) <= len(sheet.header) > 4
    request = (
        "give the option columns, with the names or positions of the columns that hold an edge's "
        f"ends, or a node and all its neighbours. In this table, {listed}{more}."
    )
    if is_square and all(column.is_numeric for column in columns[2:]):
        request += (
            " If it is a matrix, keep one column of names, and the same names in its first row."
        )
    return request


def _contradiction(sheet: Sheet, a: Column, b: Column, others: list[Column]) -> str:
    """Why a and b cannot be taken for the ends, or an empty string if they can."""
    if cause := _why_no_nodes(a, b, others) or _why_no_nodes(b, a, others):
        return f"{cause}, and not like nodes"
    if _are_entries([a, b, *others]) and not any(plain(name) in WEIGHTS for name in sheet.header):
        return (
            "this looks like a matrix, but it is not a square of numbers. Give each node a row and "
            "a column, and delete all else. Or keep one edge in each row"
        )
    if not a.name and len({len(row.cells) for row in sheet.rows}) > 2:
        return (
            "its rows differ in length, as in an adjacency list. Write one edge in each row, or "
            "keep the file as it is"
        )
    if _has_further_nodes(a, b, others):
        return (
            "more than two columns seem to hold nodes, as if each row had a node and its neighbours"
        )
    pairs = combinations(filter(_could_be_end, (a, b, *others)), 2)
    if any(_are_better(x, y, a, b) for x, y in pairs if (x, y) != (a, b)):
        return "the first columns look less like an edge's ends than others do"
    return ""


def _doubt(a: Column, b: Column, others: list[Column]) -> str:
    """A sentence on what the user should check, although the guess stands."""
    if (b.name, a.name) in _ROLES:
        return f" Edges run from {a.title} to {b.title}."
    if len(a.cells) == len(others) + 2 > 3 and all(c.is_numeric for c in (a, b, *others)):
        return " If this square table is a matrix, give its rows and its columns the same names."
    if a.is_unique and (a.never_falls or not a.shared(b)):
        return f" Check that {a.title} holds nodes, and does not just label the rows."
    if not a.shared(b):
        return " No name stands in both of these columns, so they hold two kinds of node."
    return ""


def _why_no_nodes(column: Column, partner: Column, others: list[Column]) -> str:
    """Why a column cannot hold nodes, or an empty string if it can.

    Long ids can look like times, and names such as 1.2 like rates, but then both ends have them.
    """
    are_ids = partner.has_times and not column.has_dates
    is_passed_over = any(partner.likeness(other) > partner.likeness(column) for other in others)
    is_time = column.has_times and not are_ids and (column.place < partner.place or is_passed_over)
    is_rate = column.has_fractions and not (partner.has_fractions or column.shared(partner))
    if column.is_named_time or is_time:
        return f"{column.title} looks like times"
    if column.name in WEIGHTS or is_rate:
        return f"{column.title} looks like rates"
    return ""


def _could_be_end(column: Column) -> bool:
    is_measure = column.has_fractions or column.is_named_time or column.name in WEIGHTS
    return column.is_full and not is_measure


def _has_lists(column: Column, nodes: Column) -> bool:
    """Whether cells such as "Ann; Bo" list names that stand alone in the column of nodes."""
    cells = column.values.keys() - nodes.values.keys()
    lists = [names for cell in cells if len(names := re.split(r"[;,|]", cell)) > 1]
    known = sum(all(name.strip() in nodes.values for name in names) for names in lists)
    return 2 * known > len(lists)


def _are_entries(columns: list[Column]) -> bool:
    """Whether the columns have as many zeros as a matrix has, and an edge list has not."""
    first, *rest = columns
    idle = sum(is_zero(x) and is_zero(y) for x, y in zip(first.cells, rest[0].cells, strict=True))
    if len(rest) > 1 and idle > 1 and 3 * idle >= len(first.cells):  # as edges, all from 0 to 0
        return True

    def is_sparse(column: Column) -> bool:
        zeros = sum(count for cell, count in column.values.items() if is_zero(cell))
        return column.is_numeric and zeros > 1 and 5 * zeros >= len(column.cells)

    is_wide = len(rest) > 2 or first.values.keys() <= {"0", "1"}
    is_binary = all(column.values.keys() <= {"0", "1"} for column in rest) and len(first.cells) > 2
    has_no_edges = first.is_unique or first.loops(rest[0]) > 0  # labels, or equal entries
    return len(rest) > 1 and is_wide and has_no_edges and (is_binary or all(map(is_sparse, rest)))


def _has_further_nodes(a: Column, b: Column, others: list[Column]) -> bool:
    """Whether each node has one row, in which a third column names nodes as b does."""
    if not a.is_unique or b.is_named_bookkeeping or a.is_named_like(b):
        return False
    nodes = a.values.keys() | b.values.keys()
    further = (
        column
        for column in others
        if (2 * len(column.values.keys() & nodes) >= len(column.values) or column.shared(b))
        and not column.is_bookkeeping
    )
    if not ((c := next(further, None)) and c.avoids(b)):
        return False
    is_ragged = not c.is_full and (not c.name or c.shared(b) > 2)
    is_text = not c.is_numeric and a.shared(b) > 0
    enough = _SAME if c.name else _ALIKE if a.loops(b) else a.likeness(b)
    is_like_b = c.shared(b) >= _MANY and c.likeness(b) > enough and not c.loops(b)
    return is_ragged or is_text or is_like_b or c.stem == b.stem != ""


def _are_better(x: Column, y: Column, a: Column, b: Column) -> bool:
    """Whether x and y are clearly more like the ends than a and b are.

    The header decides if it can. Otherwise they must share far more of their values, and numbers
    need more evidence than words do, since counts and nodes share them by chance.
    """
    if (a.name, b.name) in _ROLES or describe(x, y, a, b):
        return False
    is_split = x is b and b.is_named_like(y) and not a.is_named_like(b)  # class, node1, node2
    if is_split or (x.name, y.name) in _ROLES or (y.name, x.name) in _ROLES:
        return True
    new = {x, y} - {a, b}
    if any(c.is_bookkeeping for c in new) or (a.is_named_like(b) and not a.loops(b)):
        return False
    if not _are_like_ends(x, y) or (len(new) == 2 and _are_spells(x, y)):
        return False
    theirs, ours, is_many = x.likeness(y), a.likeness(b), x.shared(y) >= _MANY
    if len(new) == 2 and (is_many or a.is_named_bookkeeping) and _are_spells(a, b):
        return 2 * theirs >= ours  # the starts and ends of spells share their values, as nodes do
    if not (x.is_numeric and y.is_numeric):
        return theirs > 2 * ours and (len(new) == 1 or theirs > _ALIKE or is_many)
    if x is a:  # y is explained as the rates if there is no header, or as counts if a is unique
        is_likely = (is_many or not b.is_numeric) and bool(a.name) and not a.is_unique
        return is_likely and theirs > max(_SAME, ours if b.is_named_bookkeeping else 2 * ours)
    if theirs <= _ALIKE:
        return False
    is_tree = x is b and b.is_unique  # then b shares its numbers with any column of counts
    counts_rows = x is b and a.never_falls and len(y.values) > 2
    if theirs > 2 * ours:
        return counts_rows or (is_many and not is_tree) or (x is b and not a.is_numeric)
    return (is_many or counts_rows) and theirs >= ours / 2 and a.loops(b) > x.loops(y) == 0


def _are_like_ends(x: Column, y: Column) -> bool:
    """Whether x and y share names, but seldom within a row.

    A list of all pairs may pair each node with itself too, but it has no pair twice.
    """
    if not (shared := x.shared(y)):
        return False
    if 2 * len(x.values) < len(x.cells) == len(set(zip(x.cells, y.cells, strict=True))):
        return True
    return x.avoids(y) if shared >= _MANY else not x.loops(y)


def _are_spells(start: Column, end: Column) -> bool:
    """Whether each row could have a short stretch of time in these two columns, in either order."""
    if not (start.numbers and end.numbers):
        return False
    lengths = [last - first for first, last in zip(start.numbers, end.numbers, strict=True)]
    span = max(start.numbers + end.numbers) - min(start.numbers + end.numbers)
    return min(lengths) * max(lengths) >= 0 and max(map(abs, lengths)) <= span / 3
