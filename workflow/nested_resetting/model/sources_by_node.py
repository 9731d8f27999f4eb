"""A source for each node that hears one, as for two zealots with opposite messages."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.model.described import not_a
from nested_resetting.model.edges import clean_name
from nested_resetting.model.sources import Draws, Source, check_source
from nested_resetting.model.wiring import Wiring
from nested_resetting.validation import Floats, Integers


class SourcesByNode(Mapping[str, Source]):
    """The sources by the names of their nodes. It answers those questions that a `Source` shares.

    Attributes:
        exact_centre: Where a run starts: the mean of the sources' means, weighted by the rates.
        distinct: The different sources.
        numbers: For each node, the index of its source among those.
    """

    def __init__(self, by_name: dict[str, Source], nodes: Sequence[str], rates: Floats) -> None:
        self._by_name, self.distinct = by_name, list(dict.fromkeys(by_name.values()))
        numbers = {source: k for k, source in enumerate(self.distinct)}
        self.numbers = np.array([numbers[by_name[n]] if n in by_name else 0 for n in nodes])
        weights = list(map(Fraction, np.bincount(self.numbers, rates).tolist()))
        means = (source.exact_centre for source in self.distinct)
        self.exact_centre = Fraction(sum(map(Fraction.__mul__, weights, means)) / sum(weights))
        self.centre = float(self.exact_centre)

    def __getitem__(self, node: object) -> Source:
        return self._by_name[clean_name(node)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __repr__(self) -> str:
        return shown(self._by_name)

    @cached_property
    def reach(self) -> float:
        return max(abs(source.centre - self.centre) + source.reach for source in self.distinct)

    def heard_by(self, nodes: Integers, rng: Draws) -> Floats:
        """Draw a position for each of these nodes, from that node's source."""
        draws, numbers = np.empty(len(nodes)), self.numbers[nodes]
        for number in np.unique(numbers).tolist():
            own = numbers == number
            draws[own] = self.distinct[number].heard_by(nodes[own], rng)
        return draws

    def laws_at(self, nodes: Integers) -> tuple[Floats, Floats]:
        """The mean of each node's source, measured from `centre`, and its variance."""
        laws = [(float(s.exact_centre - self.exact_centre), s.variance) for s in self.distinct]
        offsets, variances = np.array(laws)[self.numbers[nodes]].T
        return offsets, variances

    def describe(self) -> dict[str, Any]:
        return {"by_node": {node: source.describe() for node, source in self.items()}}


def clean_sources(given: object, nodes: Sequence[str], wiring: Wiring) -> Source | SourcesByNode:
    """Check a network's `source`. If all nodes hear the same one, that one is returned."""
    if not isinstance(given, Mapping):
        return check_source(given)
    sources = {clean_name(node): source for node, source in given.items()}
    for node in (node for node in sources if not isinstance(sources[node], Source)):
        raise InputError(f"for the node {node!r}, the {not_a('source', sources[node])}")
    hearing = [nodes[i] for i in np.flatnonzero(wiring.source_rates).tolist()]
    if strangers := sorted(sources.keys() - set(hearing)):
        cause = "has no edge to the source" if strangers[0] in nodes else "is not a node"
        hint = suggestion(strangers[0], hearing)
        raise InputError(f"a source is given for {strangers[0]!r}, which {cause}{hint}")
    if missing := [node for node in hearing if node not in sources]:
        raise InputError(f"the node {missing[0]!r} hears the source, but `source` has none for it")
    if len(set(sources.values())) == 1:
        return sources[hearing[0]]
    return SourcesByNode({node: sources[node] for node in hearing}, nodes, wiring.source_rates)
