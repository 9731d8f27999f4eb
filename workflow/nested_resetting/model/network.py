"""The generalisation of the chain to any directed graph."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.model.clocks.clock import Clock
from nested_resetting.model.dynamics import FREE, POISSON, Dynamics
from nested_resetting.model.edges import (
    SOURCE,
    Edge,
    EdgeArrays,
    as_arrays,
    clean_diffusion,
    clean_name,
    in_order,
)
from nested_resetting.model.elimination import Trapped
from nested_resetting.model.packing import packed, unpacked
from nested_resetting.model.sources import ORIGIN, Source, check_source
from nested_resetting.model.wiring import FORGOTTEN, Wiring, clean_noise
from nested_resetting.validation import Floats, Integers

if TYPE_CHECKING:
    from nested_resetting.model.node_equations import NodeEquations

Diffusion = float | Mapping[Any, float]

MOST_DENSE = 5000  # nodes whose equations may be held in a dense matrix
_MOST_LISTED = 200_000  # edges that a description spells out


@dataclass(frozen=True, init=False, repr=False, eq=False)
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
        notes: What was read from a file or graph, and what was merged, left out or assumed.
        motion: How particles move between resets: a `Brownian`, a `Stable`, or your own
            object with the method `step(state, dt, rng)`. By default they diffuse freely.
        clock: When they reset: a `Gamma`, `Periodic` or `Pareto`. By default the resets are a
            Poisson process.
    """

    edges: tuple[Edge, ...]
    diffusion: Mapping[str, float]
    source: Source
    copy_noise: float
    notes: tuple[str, ...]
    motion: Any = FREE
    clock: Clock = POISSON

    def __init__(
        self,
        edges: Iterable[Sequence[Any]] | EdgeArrays,
        diffusion: Diffusion = 1.0,
        source: Source = ORIGIN,
        copy_noise: float = 0.0,
        *,
        notes: Iterable[str] = (),
        motion: Any = FREE,
        clock: Clock = POISSON,
    ) -> None:
        check_source(source)
        self._set_dynamics(motion, clock)
        arrays = in_order(edges if isinstance(edges, EdgeArrays) else as_arrays(edges))
        coefficients = clean_diffusion(diffusion, arrays.names[:-1])
        notes = [notes] if isinstance(notes, str) else notes
        self._keep(arrays, coefficients, source, clean_noise(copy_noise), notes)

    def _keep(
        self,
        edges: EdgeArrays,
        diffusion: Floats,
        source: Source,
        noise: float,
        notes: Iterable[str],
    ) -> None:
        wiring = Wiring(edges.copier, edges.copied, edges.rate, diffusion, noise)
        vars(self).update(nodes=tuple(edges.names[:-1]), wiring=wiring)
        vars(self).update(source=source, copy_noise=noise, notes=tuple(notes))

    def _set_dynamics(self, motion: Any, clock: Clock) -> "Network":
        """A step in making a network. Its edges, and so the readers, do not depend on these."""
        Dynamics.of(motion, clock)
        vars(self).update(motion=motion, clock=clock)
        return self

    @property
    def dynamics(self) -> Dynamics:
        return Dynamics.of(self.motion, self.clock)

    if TYPE_CHECKING:

        @property
        def nodes(self) -> tuple[str, ...]: ...

        @property
        def wiring(self) -> Wiring: ...

    else:

        def __getattr__(self, name: str) -> Any:
            """The arrays of `wiring` are what is kept. These two are spelt out when asked for."""
            if name == "edges":
                vars(self)[name] = tuple(zip(*self.edge_columns(), strict=True))
            elif name == "diffusion":
                vars(self)[name] = dict(
                    zip(self.nodes, self.wiring.diffusion.tolist(), strict=True)
                )
            else:
                raise AttributeError(f"a Network has no attribute {name!r}")
            return vars(self)[name]

    @classmethod
    def from_file(
        cls,
        path: str | PathLike[str],
        hears_source: Any = None,
        direction: str | None = None,
        weight: str | int | None = "auto",
        normalise: bool = False,
        drop_unreachable: bool = False,
        diffusion: Diffusion | str | PathLike[str] = 1.0,
        source: Source = ORIGIN,
        copy_noise: float = 0.0,
        *,
        columns: Sequence[str | int] | None = None,
        motion: Any = FREE,
        clock: Clock = POISSON,
    ) -> "Network":
        """Read a network as it was published. The format is told from the content.

        Args:
            path: An edge list or a graph file; docs/networks.md lists the formats.
            hears_source: Who copies the source: a node, a list of nodes (at rate 1), or a dict of
                rates.
            direction: What an edge from a to b means: "influences" (b copies a), "copies" (a copies
                b) or "both". Data that calls itself undirected needs none.
            weight: The column (by name or position) or attribute with the rates. "auto" seeks
                one, and None makes every rate 1.
            normalise: Whether each node's rates to other nodes are scaled to sum to 1.
            drop_unreachable: Whether nodes that the source does not reach are left out. Otherwise
                they are refused.
            columns: The two columns of a table that hold an edge's ends, by name or by position,
                counted from 1. With more than two, each row has a node and then its neighbours.
            diffusion: D, as one number or as a dict with one for each node; or a file with the
                columns node and diffusion.
            source: The law of the fresh draw that a copy of the source gets: a `Point`, `Normal`,
                `Uniform` or `Sites`.
            copy_noise: The standard deviation of a Gaussian by which each copy misses. In the paper
                it is 0.
            motion: How particles move between resets: a `Brownian`, a `Stable`, or your own
                object with the method `step(state, dt, rng)`. By default they diffuse freely.
            clock: When they reset: a `Gamma`, `Periodic` or `Pareto`. By default the resets are a
                Poisson process.
        """
        from nested_resetting.reading.networks import Options, read_file

        options = Options(hears_source, direction, weight, normalise, drop_unreachable, columns)
        return read_file(path, options, diffusion, source, copy_noise)._set_dynamics(motion, clock)

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        hears_source: Any = None,
        direction: str | None = None,
        weight: str | int | None = "auto",
        normalise: bool = False,
        drop_unreachable: bool = False,
        diffusion: Diffusion | str | PathLike[str] = 1.0,
        source: Source = ORIGIN,
        copy_noise: float = 0.0,
        *,
        columns: Sequence[str | int] | None = None,
        motion: Any = FREE,
        clock: Clock = POISSON,
    ) -> "Network":
        """Make a network from a graph in memory.

        Args:
            graph: A NetworkX graph, an adjacency matrix or a data frame.
            hears_source: Who copies the source: a node, a list of nodes (at rate 1), or a dict of
                rates.
            direction: What an edge from a to b means: "influences" (b copies a), "copies" (a copies
                b) or "both". Data that calls itself undirected needs none.
            weight: The column (by name or position) or attribute with the rates. "auto" seeks
                one, and None makes every rate 1.
            normalise: Whether each node's rates to other nodes are scaled to sum to 1.
            drop_unreachable: Whether nodes that the source does not reach are left out. Otherwise
                they are refused.
            columns: The two columns of a table that hold an edge's ends, by name or by position,
                counted from 1.
            diffusion: D, as one number or as a dict with one for each node; or a file with the
                columns node and diffusion.
            source: The law of the fresh draw that a copy of the source gets: a `Point`, `Normal`,
                `Uniform` or `Sites`.
            copy_noise: The standard deviation of a Gaussian by which each copy misses. In the paper
                it is 0.
            motion: How particles move between resets: a `Brownian`, a `Stable`, or your own
                object with the method `step(state, dt, rng)`. By default they diffuse freely.
            clock: When they reset: a `Gamma`, `Periodic` or `Pareto`. By default the resets are a
                Poisson process.

        >>> Network.from_graph([[0, 2], [0, 0]], hears_source=0, direction="influences").edges
        (('1', '0', 2.0), ('0', 'source', 1.0))
        """
        from nested_resetting.reading.networks import Options, read_graph

        options = Options(hears_source, direction, weight, normalise, drop_unreachable, columns)
        return read_graph(graph, options, diffusion, source, copy_noise)._set_dynamics(
            motion, clock
        )

    @classmethod
    def from_csv(
        cls,
        path: str | PathLike[str],
        diffusion: Diffusion | str | PathLike[str] = 1.0,
        source: Source = ORIGIN,
        copy_noise: float = 0.0,
        *,
        motion: Any = FREE,
        clock: Clock = POISSON,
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
            motion: How particles move between resets: a `Brownian`, a `Stable`, or your own
                object with the method `step(state, dt, rng)`. By default they diffuse freely.
            clock: When they reset: a `Gamma`, `Periodic` or `Pareto`. By default the resets are a
                Poisson process.
        """
        from nested_resetting.reading.networks import Options, read_file

        return read_file(path, Options(strict=True), diffusion, source, copy_noise)._set_dynamics(
            motion, clock
        )

    def __repr__(self) -> str:
        wiring = self.wiring
        low, high = wiring.diffusion.min(), wiring.diffusion.max()
        hearing = [self.nodes[i] for i in wiring.copier[wiring.copied == wiring.size][:10]]
        cycles = "with" if self.has_cycles else "without"
        parts = [
            f"Network of {len(self.nodes):,} nodes and {len(wiring.rate):,} edges, {cycles} cycles"
        ]
        parts.append(f"diffusion {low:g} to {high:g}" if high > low else f"diffusion {low:g}")
        if self.copy_noise:
            parts.append(f"copy_noise {self.copy_noise:g}")
        parts += [f"{name} {value!r}" for name, value in self.dynamics.changes.items()]
        return f"<{'; '.join(parts)}; {self.source} heard by {shown(hearing)}>"

    def __eq__(self, other: object) -> bool:
        """The notes do not count."""
        if not isinstance(other, Network):
            return NotImplemented
        ours, theirs = vars(self.wiring).values(), vars(other.wiring).values()
        same_names = (self.nodes, self.source) == (other.nodes, other.source)
        return (
            same_names
            and self.dynamics == other.dynamics
            and all(map(np.array_equal, ours, theirs))
        )

    def __hash__(self) -> int:
        return hash((len(self.wiring.rate), self.nodes[0], self.nodes[-1]))

    def edge_columns(self) -> tuple[list[str], list[str], list[float]]:
        """The node, whom it copies, and the rate, for all edges."""
        names, wiring = np.array([*self.nodes, SOURCE], dtype=object), self.wiring
        return names[wiring.copier].tolist(), names[wiring.copied].tolist(), wiring.rate.tolist()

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
        if nodes is self.nodes:
            return np.arange(len(self.nodes))
        return np.vectorize(self.index, otypes=[np.int64])(np.array(nodes, dtype=object))

    @cached_property
    def has_cycles(self) -> bool:
        from nested_resetting.model.cycles import has_cycles  # figures do without SciPy

        return has_cycles(self.wiring.sparse())

    def gathered(self, gain: Floats, loss: Floats | float | None = None) -> Floats:
        """What a lineage from each node gathers on its way to the source, at the rates `gain`.

        With `loss`, a lineage may also end early, at that rate.
        """
        return self._equations.solve(gain, loss).values

    @cached_property
    def _equations(self) -> "NodeEquations":
        """The solvers behind `gathered`, which keep their factors and their results."""
        from nested_resetting.model.node_equations import NodeEquations  # figures do without SciPy

        return NodeEquations(self.wiring)

    def __getstate__(self) -> dict[str, Any]:
        """What was worked out stays behind, since it is large and need not be picklable."""
        kept = ("nodes", "wiring", "source", "copy_noise", "notes", "motion", "clock")
        return {name: getattr(self, name) for name in kept}

    @cached_property
    def memory_time(self) -> float:
        """When the start is forgotten, even by the slowest node.

        Let T be the time that a value takes to reach a node from the source. Chernoff's bound
        P(T > t) <= <exp(s T)> exp(-s t) holds for any s below the slowest relaxation rate.
        A large network uses Markov's bound instead: in each stretch of e times the largest <T>,
        the chance to go on is at most 1/e. Both bounds hold for the Poisson clock alone.
        """
        self.dynamics.require_poisson_clock("memory_time")
        if len(self.nodes) > MOST_DENSE:
            oldest = float(self.gathered(np.ones(len(self.nodes))).max())
            return math.e * oldest * math.ceil(-math.log(FORGOTTEN))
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
        if len(self.nodes) > MOST_DENSE or len(self.wiring.rate) > _MOST_LISTED:
            content: dict[str, Any] = {"packed": packed(self.nodes, self.wiring)}
        else:
            content = {
                "edges": [list(edge) for edge in self.edges],
                "diffusion": dict(self.diffusion),
            }
        return {
            **content,
            "source": self.source.describe(),
            **({"copy_noise": self.copy_noise} if self.copy_noise else {}),
            **({"notes": list(self.notes)} if self.notes else {}),
            **self.dynamics.describe(),
        }


def network_from(source: Source, copy_noise: float = 0.0, **described: Any) -> Network:
    """The inverse of `describe()`. What was packed has been checked before."""
    if "packed" not in described:
        return Network(source=source, copy_noise=copy_noise, **described)
    network = Network.__new__(Network)
    network._keep(*unpacked(described["packed"]), source, copy_noise, described.get("notes", ()))
    return network._set_dynamics(described.get("motion", FREE), described.get("clock", POISSON))
