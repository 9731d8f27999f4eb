"""Links are the edges as a file or a graph gives them, before we know who copies whom."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.errors import InputError, plural, shown
from nested_resetting.model.edges import MAX_LINKS, SOURCE, clean_name
from nested_resetting.validation import Floats, Integers

UNWEIGHTED = "with every rate 1"


@dataclass
class Links:
    """Link k runs from node number `ends[k, 0]` to `ends[k, 1]`."""

    nodes: dict[str, int]  # their numbers, by name; those without links too
    ends: Integers
    weights: Floats
    undirected: NDArray[np.bool_]
    where: Callable[[int], str]  # how a message finds link k
    notes: list[str]
    form: str  # the format, as in "GML"
    roles: str  # where the ends and the rates stood, as in "with the rates in 'weight'"
    aliases: Mapping[Hashable, str] = field(default_factory=dict)  # ids of nodes that have names
    copying: bool = False  # the header says that the first end copies the second

    def summary(self) -> str:
        """What was read, before anything is merged or left out."""
        nodes = plural(len(self.nodes) - (SOURCE in self.nodes), "node")
        return f"Read {nodes} and {plural(len(self.ends), 'edge')} from {self.form}, {self.roles}."

    def names_of(self, links: Iterable[int]) -> list[tuple[str, str]]:
        names = list(self.nodes)
        return [(names[self.ends[k, 0]], names[self.ends[k, 1]]) for k in links]

    def name_of(self, node: Any) -> str:
        name = as_name(node)
        return name if name in self.nodes else self.aliases.get(name, name)


def as_name(node: Any) -> str:
    """The name of a node that may be any object. The number 4.0 gets the name "4"."""
    node = node.item() if isinstance(node, np.generic) else node
    if node is None or (isinstance(node, float) and math.isnan(node)):
        node = ""
    return clean_name(str(int(node) if isinstance(node, float) and node.is_integer() else node))


def check_size(name: str, links: int) -> None:
    if links > MAX_LINKS:
        raise InputError(f"{name}: the limit is {MAX_LINKS:,} edges, and it has more")


def counted(items: Sequence[Any], noun: str, count: int | None = None) -> str:
    """A phrase such as "3 rows (4, 7, 9)". If `items` is only a sample, `count` is the total."""
    count = count or len(items)
    examples = [shown(item) for item in items[:3]]
    if count > 3:
        examples.append("...")
    return f"{plural(count, noun)} ({', '.join(examples)})"
