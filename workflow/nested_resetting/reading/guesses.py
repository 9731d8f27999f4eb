"""Whether the content of a table bears out the roles that were guessed for its columns.

Two columns are like the ends of edges if they draw on the same names, but seldom have the same
name in one row. The guess, which is called a and b here, is refused if one of the two cannot hold
nodes, if a further column holds nodes as well, or if another pair x and y is clearly more like the
ends. If another pair fits about as well, the guess stands and a note names that pair.
"""

import re
from itertools import combinations

from nested_resetting.reading.columns import are_guessed, has_no_names
from nested_resetting.reading.contents import Column, columns_of, describe
from nested_resetting.reading.numbers import is_zero
from nested_resetting.reading.options import WEIGHTS, Options
from nested_resetting.reading.row_ids import could_label_rows, labels_rows
from nested_resetting.reading.spreadsheet import MOST_COMPARED, Sheet, plain

# These names point to the ends, but do not fix them: some fields run an edge from head to tail.
_ROLES = (("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"), ("tail", "head"))
_MANY = 8  # Two columns of counts or ratings seldom share so many values by chance.
_ALIKE = 0.3  # Columns with a greater likeness draw on the same names.


def check_guesses(
    sheet: Sheet, ends: list[int], rate: int | None, options: Options, notes: list[str]
) -> None:
    """Refuse a role that the content does not bear out, and note each role that was assumed."""
    columns = columns_of(sheet)
    if max(*ends, rate or 0) >= len(columns):
        return
    a, b = (columns[place] for place in ends)
    is_rate_guessed = rate is not None and options.weight == "auto" and has_no_names(sheet)
    others = [
        column
        for column in columns
        if column.values and column not in (a, b) and (column.place != rate or is_rate_guessed)
    ]
    has_more = any(column.values for column in columns[b.place + 1 :])
    if are_guessed(sheet, options) and _has_lists(b, a):
        raise sheet.refusal(
            f"{b.title} has several nodes in one cell; write one edge in each row, or give each "
            "nomination a column, as in id, friend1, friend2 (if each cell is one name, give "
            f"columns {_places(a, b)})"
        )
    if are_guessed(sheet, options) and (has_more or (b.name, a.name) in _ROLES):
        doubt = _check_ends(sheet, a, b, [column for column in others if column.place > b.place])
        notes.append(
            f"The ends of the edges were taken from columns {a.place + 1} and {b.place + 1}; the "
            f"option columns chooses others.{doubt}"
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


def _check_ends(sheet: Sheet, a: Column, b: Column, others: list[Column]) -> str:
    """Refuse a and b as the ends, or return a sentence on any doubt that remains about them."""
    rivals = _rivals(a, b, others)
    if cause := _why_no_nodes(a, b, others) or _why_no_nodes(b, a, others):
        usable = [c for c in (a, b, *others) if not _why_no_nodes(c, a if c is b else b, others)]
        pairs = [pair for pair in rivals if set(pair) <= set(usable)]
        if len(usable) > 2 and labels_rows(*usable[:3]):
            del usable[0]
        first, second = pairs[0] if pairs else usable[:2] if usable[1:] else (a, b)
        raise sheet.refusal(f"{cause}, and not like nodes; {_advice(first, second)}")
    if _are_entries([a, b, *others]) and not any(plain(name) in WEIGHTS for name in sheet.header):
        raise sheet.refusal(
            "this looks like a matrix, but it is not a square of numbers; list its edges, one to a "
            "row, or give each node a row and a column, and delete all else (if each row is an "
            f"edge, give columns {_places(a, b)})"
        )
    if not a.name and len({len(row.cells) for row in sheet.rows}) > 2:
        raise sheet.refusal(f"its rows differ in length, {_as_lists(sheet, a, b, others)}")
    if further := _further_nodes(a, b, others):
        cause = f"{further[0].title} seems to hold nodes too"
        raise sheet.refusal(f"{cause}, {_as_lists(sheet, a, b, further)}")
    better = [(x, y) for x, y in rivals if _is_better(x, y, a, b)]
    spare = [c for c in others if _could_be_end(c) and not (c.has_times or c.is_named_bookkeeping)]
    has_roles = any((x.name, y.name) in _ROLES for x, y in [(a, b), *better])
    if spare and not has_roles and labels_rows(a, b, spare[0]):
        better = [(b, spare[0])]
    if better:
        x, y = better[0]
        raise sheet.refusal(
            f"{x.title} and {y.title} look more like an edge's ends than {a.title} and "
            f"{b.title} do; {_advice(x, y)}, or else {_places(a, b)}"
        )
    if (b.name, a.name) in _ROLES:
        return f" Edges run from {a.title} to {b.title}; columns {_places(b, a)} turns them round."
    if len(a.cells) == len(others) + 2 > 3 and all(c.is_numeric for c in (a, b, *others)):
        return " If this square table is a matrix, give its rows and its columns the same names."
    if spare and could_label_rows(a, b, spare[0]):
        return f" If {a.title} only labels the rows, give columns {_places(b, spare[0])}."
    for x, y in rivals:
        if 2 * x.likeness(y) >= a.likeness(b):
            return f" The columns {_places(x, y)} could be the ends too."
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
    return len(rest) > 1 and is_wide and (is_binary or all(map(is_sparse, rest)))


def _further_nodes(a: Column, b: Column, others: list[Column]) -> list[Column]:
    """In a table with one row for each node, the other columns that seem to name nodes."""
    if not a.is_unique or b.is_named_bookkeeping or a.is_named_like(b):
        return []
    nodes = a.values.keys() | b.values.keys()
    further = [
        column
        for column in others
        if (2 * len(column.values.keys() & nodes) >= len(column.values) or column.shared(b))
        and not column.is_bookkeeping
    ]
    if not (further and (first := further[0]).avoids(b)):
        return []
    is_ragged = not first.is_full and (not first.name or first.shared(b) > 2)
    is_text = not first.is_numeric and a.shared(b)
    enough = _ALIKE if first.name or a.loops(b) else a.likeness(b)
    is_like_b = first.shared(b) >= _MANY and first.likeness(b) > enough and not first.loops(b)
    return further if is_ragged or is_text or is_like_b or first.stem == b.stem != "" else []


def _rivals(a: Column, b: Column, others: list[Column]) -> list[tuple[Column, Column]]:
    """The other pairs that are like ends, with the best first and each in its likely order."""
    pairs = []
    for x, y in combinations(filter(_could_be_end, (a, b, *others)), 2):
        if (x, y) == (a, b) or describe(x, y, a, b):
            continue
        if (y.name, x.name) in _ROLES:
            pairs.append((y, x))
        elif (x.name, y.name) in _ROLES or _are_like_ends(x, y) or _is_split(a, b, x, y):
            pairs.append((x, y))
    return sorted(pairs, key=_merit, reverse=True)


def _is_split(a: Column, b: Column, x: Column, y: Column) -> bool:
    """Whether the guess would split a pair that the header makes, as in `class, node1, node2`."""
    return x is b and b.is_named_like(y) and not a.is_named_like(b)


def _are_like_ends(x: Column, y: Column) -> bool:
    """Whether x and y share names, but seldom within a row.

    A list of all pairs may pair each node with itself too, but it has no pair twice.
    """
    if not (shared := x.shared(y)):
        return False
    if 2 * len(x.values) < len(x.cells) == len(set(zip(x.cells, y.cells, strict=True))):
        return True
    return x.avoids(y) if shared >= _MANY else not x.loops(y)


def _merit(pair: tuple[Column, Column]) -> tuple[bool, int, bool, float]:
    """The key by which rival pairs are sorted. The header counts for more than the content."""
    x, y = pair
    plausible = 2 - x.is_bookkeeping - y.is_bookkeeping
    return (x.name, y.name) in _ROLES, plausible, not x.is_numeric, x.likeness(y)


def _is_better(x: Column, y: Column, a: Column, b: Column) -> bool:
    """Whether x and y are clearly more like the ends than a and b are.

    The header decides if it can. Otherwise the pair must share far more of its values.
    """
    theirs, ours, is_many = x.likeness(y), a.likeness(b), x.shared(y) >= _MANY
    new = {x, y} - {a, b}
    if (x.name, y.name) in _ROLES or (a.name, b.name) in _ROLES:
        return (a.name, b.name) not in _ROLES
    if _is_split(a, b, x, y):
        return True
    if any(column.is_bookkeeping for column in new) or (len(new) == 2 and _are_spells(x, y)):
        return False
    is_named = a.is_named_bookkeeping and (_are_spells(a, b) or _are_spells(b, a))
    if len(new) == 2 and (is_named or (is_many and _are_spells(a, b))):
        return 2 * theirs >= ours  # the starts and ends of spells share their values, as nodes do
    if a.is_named_like(b) and not a.loops(b):
        return False
    if x.is_numeric and y.is_numeric:
        return theirs > _ALIKE and _are_better_numbers(x, y, a, b)
    return theirs > 2 * ours and (len(new) == 1 or theirs > _ALIKE or is_many)


def _are_better_numbers(x: Column, y: Column, a: Column, b: Column) -> bool:
    """Numbers need more evidence than words do, since counts and nodes share them by chance."""
    theirs, ours, is_many = x.likeness(y), a.likeness(b), x.shared(y) >= _MANY
    displaced, are_unlike = {a, b} - {x, y}, a.is_numeric != b.is_numeric
    if a not in displaced and (are_unlike or not a.name):
        return are_unlike  # without a header, a third column of numbers is explained as the rates
    if any(column.is_named_bookkeeping for column in displaced):
        return theirs >= (ours / 2 if a.loops(b) else ours)
    if theirs > 2 * ours:
        counts_rows = displaced == {a} and a.never_falls and len(y.values) > 2
        is_tree = x is b and b.is_unique  # then b shares its numbers with any column of counts
        return (is_many and not is_tree) or counts_rows or are_unlike
    return is_many and theirs > ours and a.loops(b) > x.loops(y) == 0


def _are_spells(start: Column, end: Column) -> bool:
    """Whether each row could have a short stretch of time in these two columns."""
    if not (start.numbers and end.numbers):
        return False
    lengths = [last - first for first, last in zip(start.numbers, end.numbers, strict=True)]
    return 0 <= min(lengths) <= max(lengths) <= (max(end.numbers) - min(start.numbers)) / 3


def _as_lists(sheet: Sheet, a: Column, b: Column, further: list[Column]) -> str:
    """The ways to read a table with nodes in more than two columns, the likelier one first."""
    ways = []
    if further and len(sheet.header) <= MOST_COMPARED:
        columns = _places(a, b, *further)
        ways.append(f"if each row has a node and its neighbours, give columns {columns}")
    if further and (c := further[0]).is_full:
        counts_edges = a.loops(b) or a.loops(c) or 1.3 * a.likeness(b) < b.likeness(c)
        ways.insert(0 if counts_edges else 1, f"if {a.title} only counts edges, {_advice(b, c)}")
    ways.append(f"or write one edge in each row (if each is one, give columns {_places(a, b)})")
    return f"as in an adjacency list; {'; '.join(ways)}"


def _advice(first: Column, second: Column) -> str:
    return f"say which columns hold an edge's ends, as in columns {_places(first, second)}"


def _places(*columns: Column) -> str:
    return f"({', '.join(str(column.place + 1) for column in columns)})"
