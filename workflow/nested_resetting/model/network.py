"""The generalisation of the chain to any directed graph."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from os import PathLike
from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.model.edges import SOURCE, Edge, clean_diffusion, clean_edges, clean_name
from nested_resetting.model.elimination import Elimination, Trapped
from nested_resetting.model.sources import ORIGIN, Source, check_source
from nested_resetting.model.wiring import FORGOTTEN, Wiring, clean_noise
from nested_resetting.validation import Floats, Integers

Diffusion = float | Mapping[Any, float]


@dataclass(frozen=True, init=False, repr=False)
class Network:
    """Named Brownian particles that copy each other, or the source, at given rates.

    `nodes` gives their order in arrays, which is that in which they first begin an edge.

    Args:
        edges: Triples (node, copies, rate), where `copies` is another node or "source". Every node
            must lead back to the source.
        diffusion: D, as one number or as a dict with one for each node.
        source: The law of the fresh draw that a copy of the source gets: a `Point`, `Normal`,
            `Uniform` or `Sites`.
        copy_noise: The standard deviation of a Gaussian by which each copy misses. In the paper it
            is 0.
        notes: What was merged, left out or assumed when the network was read.
    """

    edges: tuple[Edge, ...]
    diffusion: Mapping[str, float]
    source: Source
    copy_noise: float
    notes: tuple[str, ...] = field(compare=False)

    def __init__(
        self,
        edges: Iterable[Sequence[Any]],
        diffusion: Diffusion = 1.0,
        source: Source = ORIGIN,
        copy_noise: float = 0.0,
        *,
        notes: Iterable[str] = (),
    ) -> None:
        check_source(source)
        object.__setattr__(self, "edges", clean_edges(edges))
        object.__setattr__(self, "diffusion", clean_diffusion(diffusion, self.nodes))
        object.__setattr__(self, "source", source)
        object.__setattr__(self, "copy_noise", clean_noise(copy_noise))
        object.__setattr__(self, "notes", tuple(notes))

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        hears_source: Any = None,
        direction: str | None = None,
        weight: str | None = "auto",
        normalise: bool = False,
        drop_unreachable: bool = False,
        diffusion: Diffusion | str | PathLike[str] = 1.0,
        source: Source = ORIGIN,
        copy_noise: float = 0.0,
    ) -> "Network":
        """Read a network as it was published. The format is told from the content.

        Args:
            path: An edge list or a graph file; docs/networks.md lists the formats.
            hears_source: Who copies the source: a node, a list of nodes (at rate 1), or a dict of
                rates.
            direction: What an edge from a to b means: "influences" (b copies a), "copies" (a copies
                b) or "both". Data that calls itself undirected needs none.
            weight: The column or attribute with the rates. "auto" seeks one, and None makes every
                rate 1.
            normalise: Whether each node's rates to other nodes are scaled to sum to 1.
            drop_unreachable: Whether nodes that the source does not reach are left out. Otherwise
                they are refused.
            diffusion: D, as one number or as a dict with one for each node; or a file with the
                columns node and diffusion.
            source: The law of the fresh draw that a copy of the source gets: a `Point`, `Normal`,
                `Uniform` or `Sites`.
            copy_noise: The standard deviation of a Gaussian by which each copy misses. In the paper
                it is 0.
        """
        from nested_resetting.reading.networks import Options, read_file

        options = Options(hears_source, direction, weight, normalise, drop_unreachable)
        return read_file(path, options, diffusion, source, copy_noise)

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        hears_source: Any = None,
        direction: str | None = None,
        weight: str | None = "auto",
        normalise: bool = False,
        drop_unreachable: bool = False,
        diffusion: Diffusion | str | PathLike[str] = 1.0,
        source: Source = ORIGIN,
        copy_noise: float = 0.0,
    ) -> "Network":
        """Make a network from a graph in memory.

        Args:
            graph: A NetworkX graph, an adjacency matrix or a data frame.
            hears_source: Who copies the source: a node, a list of nodes (at rate 1), or a dict of
                rates.
            direction: What an edge from a to b means: "influences" (b copies a), "copies" (a copies
                b) or "both". Data that calls itself undirected needs none.
            weight: The column or attribute with the rates. "auto" seeks one, and None makes every
                rate 1.
            normalise: Whether each node's rates to other nodes are scaled to sum to 1.
            drop_unreachable: Whether nodes that the source does not reach are left out. Otherwise
                they are refused.
            diffusion: D, as one number or as a dict with one for each node; or a file with the
                columns node and diffusion.
            source: The law of the fresh draw that a copy of the source gets: a `Point`, `Normal`,
                `Uniform` or `Sites`.
            copy_noise: The standard deviation of a Gaussian by which each copy misses. In the paper
                it is 0.

        >>> Network.from_graph([[0, 2], [0, 0]], hears_source=0, direction="influences").edges
        (('1', '0', 2.0), ('0', 'source', 1.0))
        """
        from nested_resetting.reading.networks import Options, read_graph

        options = Options(hears_source, direction, weight, normalise, drop_unreachable)
        return read_graph(graph, options, diffusion, source, copy_noise)

    @classmethod
    def from_csv(
        cls,
        path: str | PathLike[str],
        diffusion: Diffusion | str | PathLike[str] = 1.0,
        source: Source = ORIGIN,
        copy_noise: float = 0.0,
    ) -> "Network":
        """Read a table of node, copies and rate. Unlike `from_file`, it merges no edges.

        Args:
            path: A file with those three columns.
            diffusion: D, as one number or as a dict with one for each node; or a file with the
                columns node and diffusion.
            source: The law of the fresh draw that a copy of the source gets: a `Point`, `Normal`,
                `Uniform` or `Sites`.
            copy_noise: The standard deviation of a Gaussian by which each copy misses. In the paper
                it is 0.
        """
        from nested_resetting.reading.networks import Options, read_file

        return read_file(path, Options(strict=True), diffusion, source, copy_noise)

    def __repr__(self) -> str:
        low, high = min(self.diffusion.values()), max(self.diffusion.values())
        hearing = [node for node, copies, _ in self.edges if copies == SOURCE]
        cycles = "without" if self.upstream_first else "with"
        parts = [
            f"Network of {len(self.nodes):,} nodes and {len(self.edges):,} edges, {cycles} cycles"
        ]
        parts.append(f"diffusion {low:g} to {high:g}" if high > low else f"diffusion {low:g}")
        if self.copy_noise:
            parts.append(f"copy_noise {self.copy_noise:g}")
        return f"<{'; '.join(parts)}; {self.source} heard by {shown(hearing)}>"

    def __hash__(self) -> int:
        return hash((len(self.edges), self.edges[0], self.edges[-1]))

    @cached_property
    def nodes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(node for node, _, _ in self.edges))

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {node: index for index, node in enumerate(self.nodes)}

    def index(self, node: object) -> int:
        """Where the node stands in arrays."""
        name = clean_name(node)
        if name not in self._indices:
            raise InputError(f"there is no node {shown(name)}{suggestion(name, self.nodes)}")
        return self._indices[name]

    def indices(self, nodes: object) -> Integers:
        return np.vectorize(self.index, otypes=[np.int64])(np.array(nodes, dtype=object))

    @cached_property
    def wiring(self) -> Wiring:
        indices = self._indices | {SOURCE: len(self.nodes)}
        return Wiring(
            copier=np.array([indices[node] for node, _, _ in self.edges]),
            copied=np.array([indices[copies] for _, copies, _ in self.edges]),
            rate=np.array([rate for _, _, rate in self.edges]),
            diffusion=np.array([self.diffusion[node] for node in self.nodes]),
            copy_noise=self.copy_noise,
        )

    @cached_property
    def upstream_first(self) -> list[int] | None:
        """The indices with each node after all that it copies; None if there is a cycle."""
        sorter: TopologicalSorter[str] = TopologicalSorter()
        for node, copies, _ in self.edges:
            sorter.add(node, copies)
        try:
            return [self._indices[node] for node in sorter.static_order() if node != SOURCE]
        except CycleError:
            return None

    def gathered(self, gain: Floats, loss: Floats | float | None = None) -> Floats:
        """What a lineage from each node gathers on its way to the source, at the rates `gain`.

        With `loss`, a lineage may also end early, at that rate.
        """
        walk = self._walk if loss is None else self._eliminated(loss)
        totals = np.empty(gain.shape)
        totals[self._order] = walk.solve(gain[self._order])
        return totals

    @cached_property
    def _order(self) -> Integers:
        return np.array(self.upstream_first or range(len(self.nodes)))

    @cached_property
    def _walk(self) -> Elimination:
        return self._eliminated(0.0)

    def _eliminated(self, loss: Floats | float) -> Elimination:
        rates, to_source = self.wiring.dense()
        return Elimination(rates[np.ix_(self._order, self._order)], (to_source + loss)[self._order])

    @cached_property
    def memory_time(self) -> float:
        """When the start is forgotten, even by the slowest node.

        Let T be the time that a value takes to reach a node from the source. Chernoff's bound
        P(T > t) <= <exp(s T)> exp(-s t) holds for any s below the slowest relaxation rate.
        """
        best = math.inf
        with suppress(Trapped):
            s = 0.5 / self.gathered(np.ones(len(self.nodes))).max()
            while True:
                growth = self.gathered(self.wiring.source_rates, loss=-s).max()
                if not (time := math.log(growth / FORGOTTEN) / s) < best:
                    break
                best, s = float(time), 1.5 * s
        return best

    def describe(self) -> dict[str, Any]:
        """Plain data from which the network can be made again."""
        return {
            "edges": [list(edge) for edge in self.edges],
            "diffusion": dict(self.diffusion),
            "source": self.source.describe(),
            **({"copy_noise": self.copy_noise} if self.copy_noise else {}),
            **({"notes": list(self.notes)} if self.notes else {}),
        }
