"""The generalisation of the chain to any directed graph."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from os import PathLike
from typing import Any

import numpy as np

from nested_resetting.model.edge_list import read_network
from nested_resetting.model.edges import SOURCE, Edge, clean_diffusion, clean_edges, clean_name
from nested_resetting.model.elimination import absorbed_totals
from nested_resetting.model.sources import ORIGIN, Source, check_source
from nested_resetting.model.wiring import FORGOTTEN, Wiring
from nested_resetting.validation import InputError, shown, suggestion

MAX_NODES_WITH_CYCLES = 500


@dataclass(frozen=True, init=False)
class Network:
    """Named Brownian particles that copy each other, or the source, at given rates.

    An edge is (node, copies, rate), where `copies` is another node or "source". `diffusion` is
    one number or one for each node. Nodes keep the order in which they first begin an edge.
    """

    edges: tuple[Edge, ...]
    diffusion: Mapping[str, float]
    source: Source

    def __init__(
        self,
        edges: Iterable[Sequence[Any]],
        diffusion: float | Mapping[str, float] = 1.0,
        source: Source = ORIGIN,
    ) -> None:
        check_source(source)
        object.__setattr__(self, "edges", clean_edges(edges))
        object.__setattr__(self, "diffusion", clean_diffusion(diffusion, self.nodes))
        object.__setattr__(self, "source", source)
        if self.upstream_first is None and len(self.nodes) > MAX_NODES_WITH_CYCLES:
            raise InputError(
                f"a network with cycles may have {MAX_NODES_WITH_CYCLES} nodes, "
                f"got {len(self.nodes)}"
            )

    @classmethod
    def from_csv(
        cls,
        path: str | PathLike[str],
        diffusion: float | Mapping[str, float] | str | PathLike[str] = 1.0,
        source: Source = ORIGIN,
    ) -> "Network":
        """Read a table with the columns node, copies and rate.

        `diffusion` may also be the path of a table with the columns node and diffusion.
        """
        return read_network(path, diffusion, lambda edges, values: cls(edges, values, source))

    def __hash__(self) -> int:
        return hash(self.edges)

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

    @cached_property
    def wiring(self) -> Wiring:
        indices = self._indices | {SOURCE: len(self.nodes)}
        return Wiring(
            copier=np.array([indices[node] for node, _, _ in self.edges]),
            copied=np.array([indices[copies] for _, copies, _ in self.edges]),
            rate=np.array([rate for _, _, rate in self.edges]),
            diffusion=np.array([self.diffusion[node] for node in self.nodes]),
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

    @cached_property
    def memory_time(self) -> float:
        """When the start is forgotten, even by the slowest node.

        Let T be the time that a value takes to reach a node from the source. Chernoff's bound
        P(T > t) <= <exp(s T)> exp(-s t) holds for any s below the slowest relaxation rate.
        """
        order = self.upstream_first or list(range(len(self.nodes)))
        rates, to_source = self.wiring.dense()
        rates, to_source = rates[np.ix_(order, order)], to_source[order]
        best = math.inf
        with np.errstate(over="ignore", invalid="ignore"):
            s = 0.5 / absorbed_totals(rates, to_source, np.ones(len(order))).max()
            while s > 0:
                growth = absorbed_totals(rates, to_source - s, to_source).max()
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
        }
