"""Edges as some data gives them, before anything says who copies whom."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, plural, shown, suggestion
from nested_resetting.model.edges import clean_name
from nested_resetting.validation import flag, positive

DIRECTIONS = ("influences", "copies", "both")
WEIGHTS = ("rate", "weight", "value")


@dataclass
class Options:
    """Those of `Network.from_file`. If `strict`, what would be merged or left out is refused."""

    hears_source: Any = None
    direction: str | None = None
    weight: str | None = "auto"
    normalise: bool = False
    drop_unreachable: bool = False
    strict: bool = False

    def __post_init__(self) -> None:
        self.normalise = flag("normalise", self.normalise)
        self.drop_unreachable = flag("drop_unreachable", self.drop_unreachable)
        if self.direction is not None:
            if (word := str(self.direction).strip().casefold()) not in DIRECTIONS:
                raise InputError(
                    f"direction must be 'influences', 'copies' or 'both', "
                    f"got {shown(self.direction)}"
                    f"{suggestion(word, DIRECTIONS)}"
                )
            self.direction = word

    def listeners(self, links: "Links | None" = None) -> dict[str, float]:
        """Who copies the source, and at what rate."""
        given, name = self.hears_source, links.name_of if links else as_name
        one = isinstance(given, tuple) and links and as_name(given) in links.nodes
        if one or isinstance(given, str) or not isinstance(given, Iterable):
            given = [] if given is None else [given]
        rates = dict(given.items()) if hasattr(given, "items") else dict.fromkeys(given, 1.0)
        return {
            name(node): positive(f"hears_source of {shown(node)}", rates[node]) for node in rates
        }

    def chosen_weight(self, available: Sequence[str], notes: list[str]) -> str | None:
        """The column or attribute with the rate, among those that are not the ends of an edge."""
        if self.weight is None:
            return None
        wanted = WEIGHTS if self.weight == "auto" else (str(self.weight).strip().casefold(),)
        found = [name for word in wanted for name in available if name.casefold() == word]
        if str(self.weight) in found:
            return str(self.weight)
        if not found and self.weight != "auto":
            there = (
                suggestion(str(self.weight), available) or f"; there are {shown(list(available))}"
            )
            raise InputError(
                f"weight names {shown(self.weight)}, which the edges do not have{there}"
            )
        if len(found) > 1:
            notes.append(f"Rates are from {found[0]!r}, not {found[1]!r}; weight chooses.")
        if not found and available:
            notes.append(f"Every rate is 1; weight can name one of {shown(list(available))}.")
        return found[0] if found else None


@dataclass
class Links:
    """Link k runs from `ends[k][0]` to `ends[k][1]`."""

    ends: list[tuple[str, str]]
    weights: list[float]
    undirected: list[bool]
    where: Callable[[int], str]  # how a message finds link k
    notes: list[str]
    nodes: dict[str, None] = field(default_factory=dict)  # those without links too
    aliases: Mapping[Hashable, str] = field(default_factory=dict)  # ids of nodes that have names
    copying: bool = False  # the header says that the first end copies the second

    def __post_init__(self) -> None:
        self.nodes |= dict.fromkeys(name for ends in self.ends for name in ends)

    def name_of(self, node: Any) -> str:
        name = as_name(node)
        return name if name in self.nodes else self.aliases.get(name, name)


def as_name(node: Any) -> str:
    """Whatever a graph has for a node, as text."""
    node = node.item() if isinstance(node, np.generic) else node
    if node is None or (isinstance(node, float) and math.isnan(node)):
        node = ""
    return clean_name(str(int(node) if isinstance(node, float) and node.is_integer() else node))


def counted(items: Sequence[Any], noun: str) -> str:
    """As in "3 rows (4, 7, 9)"."""
    examples = [shown(item) for item in items[:3]]
    if len(items) > 3:
        examples.append("...")
    return f"{plural(len(items), noun)} ({', '.join(examples)})"
