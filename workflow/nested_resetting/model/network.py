"""The generalisation of the chain to any directed graph."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.linalg.elimination import Trapped
from nested_resetting.linalg.rate_matrix import MOST_DENSE
from nested_resetting.model.clocks import Clock
from nested_resetting.model.edges import (
    SOURCE,
    Edge,
    EdgeArrays,
    along_a_chain,
    as_arrays,
    clean_diffusion,
    clean_name,
    in_order,
)
from nested_resetting.model.kinetics import FREE, POISSON, WHOLE_WAY, Kinetics
from nested_resetting.model.packing import packed, unpacked
from nested_resetting.model.sources import Source
from nested_resetting.model.sources.point import ORIGIN
from nested_resetting.model.sources_by_node import clean_sources
from nested_resetting.model.wiring import FORGOTTEN, Wiring, clean_noise
from nested_resetting.validation import Floats, Integers

if TYPE_CHECKING:
    from nested_resetting.linalg.node_equations import NodeEquations

Diffusion = float | Mapping[Any, float]
Sources = Source | Mapping[Any, Source]

_EQUAL = 1e-9  # total rates that differ by less than this share may have one clock
_MOST_LISTED = 200_000  # `describe` lists up to this many edges, and packs larger networks


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Network:
    """Named Brownian particles that copy each other, or the source, at given rates.

    The attribute `nodes` gives the order of the nodes in all arrays. That is the order in which
    they first appear as the first entry of an edge.

    Args:
        edges: Triples (node, copies, rate), where `copies` is another node or "source". Every node
            must lead back to the source.
        diffusion: D, as one number or as a dict with one for each node.
        source: The distribution P_0, drawn afresh at each copy of the source, such as a `Point`
            or a `Normal`. A dict gives each node that hears the source a distribution of its own.
        copy_noise: The standard deviation of the Gaussian error that each copy adds. The paper
            has exact copies, which is the default.
        notes: Sentences that record how the network was read from a file or graph: what was
            merged, left out or assumed.
        motion: How particles move between resets, such as a `Brownian`, or your own
            object with the method `step(state, dt, rng)`. By default they diffuse freely.
        clock: When particles reset, such as a `Gamma` or a `Periodic`. By default the resets are a
            Poisson process. With a `Shared` clock, all nodes reset together.
        jump: Where a reset lands, such as a `Partial`, or your own object with the method
            `land(own, other, rng)`. By default a particle lands on the state that it copies.

    >>> from nested_resetting import Network, exact
    >>> loop = Network([("a", "source", 1), ("b", "a", 2), ("a", "b", 0.5)])
    >>> loop.nodes
    ('a', 'b')
    >>> exact.variance(loop, loop.nodes)
    array([2.5, 3.5])
    """

    edges: tuple[Edge, ...]
    diffusion: Mapping[str, float]
    source: Any  # a Source, or else SourcesByNode
    copy_noise: float
    notes: tuple[str, ...]
    motion: Any = FREE
    clock: Clock = POISSON
    jump: Any = WHOLE_WAY

    def __init__(
        self,
        edges: Iterable[Sequence[Any]] | EdgeArrays,
        diffusion: Diffusion = 1.0,
        source: Sources = ORIGIN,
        copy_noise: float = 0.0,
        *,
        notes: Iterable[str] = (),
        motion: Any = FREE,
        clock: Clock = POISSON,
        jump: Any = WHOLE_WAY,
    ) -> None:
        arrays = in_order(edges if isinstance(edges, EdgeArrays) else as_arrays(edges))
        coefficients = clean_diffusion(diffusion, arrays.names[:-1])
        notes = [notes] if isinstance(notes, str) else notes
        self._keep(arrays, coefficients, source, clean_noise(copy_noise), notes)
        self._set_kinetics(motion, clock, jump)

    def _keep(
        self,
        edges: EdgeArrays,
        diffusion: Floats,
        source: Sources,
        noise: float,
        notes: Iterable[str],
    ) -> None:
        wiring = Wiring(edges.copier, edges.copied, edges.rate, diffusion, noise)
        vars(self).update(nodes=tuple(edges.names[:-1]), wiring=wiring)
        sources = clean_sources(source, self.nodes, wiring)
        vars(self).update(source=sources, copy_noise=noise, notes=tuple(notes))

    def _set_kinetics(self, motion: Any, clock: Clock, jump: Any) -> Network:
        """Check and set the motion, the clock and the jump, of which the readers know nothing."""
        vars(self).update(motion=motion, clock=clock, jump=jump)
        self.kinetics.check_diffusion(self.wiring.diffusion)
        if self.kinetics.clock.is_shared:
            rates = self.wiring.total_rates
            if np.ptp(rates) > _EQUAL * rates.max():
                slow, fast = (shown(self.nodes[i]) for i in (rates.argmin(), rates.argmax()))
                raise InputError(
                    f"with a shared clock, all nodes need the same total rate, but {slow} has "
                    f"{rates.min():.12g} and {fast} has {rates.max():.12g}. A node's total rate is "
                    "the sum over its edges, including that to the source"
                )
        return self

    @property
    def kinetics(self) -> Kinetics:
        return Kinetics.of(self.motion, self.clock, self.jump, isinstance(self.source, Mapping))

    if TYPE_CHECKING:

        @property
        def nodes(self) -> tuple[str, ...]: ...

        @property
        def wiring(self) -> Wiring: ...

    else:

        def __getattr__(self, name: str) -> Any:
            """Build `edges` or `diffusion` on first use, from the arrays in `wiring`."""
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
    def chain(
        cls,
        reset_rates: Iterable[float],
        diffusion: Diffusion | Iterable[float] = 1.0,
        source: Sources = ORIGIN,
        copy_noise: float = 0.0,
        *,
        notes: Iterable[str] = (),
        motion: Any = FREE,
        clock: Clock = POISSON,
        jump: Any = WHOLE_WAY,
    ) -> Network:
        """Make a chain whose particles differ. Its nodes are 1 to N, and node 1 copies the source.

        Args:
            reset_rates: The rate at which each particle copies its predecessor.
            diffusion: D, as one number, or as a list or a dict with one for each particle.
            source: The distribution P_0, such as a `Point` or a `Normal`.
            copy_noise: The standard deviation of the Gaussian error that each copy adds.
            notes: Sentences that the network is to carry.
            motion: How particles move between resets, as for `Network`.
            clock: When particles reset, as for `Network`.
            jump: Where a reset lands, as for `Network`.

        >>> from nested_resetting import Network
        >>> Network.chain([1, 0.5]).edges
        (('1', 'source', 1.0), ('2', '1', 0.5))
        """
        edges, by_node = along_a_chain(reset_rates, diffusion)
        return cls(
            edges, by_node, source, copy_noise, notes=notes, motion=motion, clock=clock, jump=jump
        )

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
        source: Sources = ORIGIN,
        copy_noise: float = 0.0,
        *,
        columns: Sequence[str | int] | None = None,
        motion: Any = FREE,
        clock: Clock = POISSON,
        jump: Any = WHOLE_WAY,
    ) -> Network:
        """Read a network from a file, whose format is recognised from its content.

        Args:
            path: An edge list or a graph file; docs/networks.md lists the formats.
            hears_source: The nodes that copy the source: one node or a list of nodes, which copy it
                at the rate 1, or a dict of rates by node.
            direction: What an edge from a to b means: "influences" (b copies a), "copies" (a copies
                b) or "both". It may be left out if the data is undirected.
            weight: The column (by name or position) or attribute that holds the rates. "auto"
                takes the one called rate, weight or value, and None makes every rate 1.
            normalise: Whether each node's rates to other nodes are scaled to sum to 1.
            drop_unreachable: Whether to leave out the nodes that the source does not reach.
                Otherwise such a node raises an error.
            columns: The two columns of a table that hold an edge's ends, by name or by position,
                counted from 1. With more than two, each row has a node and then its neighbours.
            diffusion: D, as one number or as a dict with one for each node; or a file with the
                columns node and diffusion.
            source: The distribution P_0, drawn afresh at each copy of the source, such as a `Point`
                or a `Normal`; or a dict with one for each node that hears the source.
            copy_noise: The standard deviation of the Gaussian error that each copy adds. The paper
                has exact copies, which is the default.
            motion: How particles move between resets, such as a `Brownian`, or your own
                object with the method `step(state, dt, rng)`. By default they diffuse freely.
            clock: When particles reset, such as a `Gamma` or a `Periodic`. By default the resets
                are a Poisson process.
            jump: Where a reset lands, as for `Network`.

        >>> from nested_resetting import Network
        >>> import pathlib, tempfile
        >>> path = pathlib.Path(tempfile.mkdtemp(), "friends.csv")
        >>> _ = path.write_text("from,to\\nAnn,Bo")
        >>> Network.from_file(path, hears_source="Ann", direction="influences").edges
        (('Bo', 'Ann', 1.0), ('Ann', 'source', 1.0))
        """
        from nested_resetting.reading.networks import Options, read_file

        options = Options(hears_source, direction, weight, normalise, drop_unreachable, columns)
        return read_file(path, options, diffusion, source, copy_noise)._set_kinetics(
            motion, clock, jump
        )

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
        source: Sources = ORIGIN,
        copy_noise: float = 0.0,
        *,
        columns: Sequence[str | int] | None = None,
        motion: Any = FREE,
        clock: Clock = POISSON,
        jump: Any = WHOLE_WAY,
    ) -> Network:
        """Make a network from a graph in memory.

        Args:
            graph: A NetworkX graph, an adjacency matrix or a data frame.
            hears_source: The nodes that copy the source: one node or a list of nodes, which copy it
                at the rate 1, or a dict of rates by node.
            direction: What an edge from a to b means: "influences" (b copies a), "copies" (a copies
                b) or "both". It may be left out if the data is undirected.
            weight: The column (by name or position) or attribute that holds the rates. "auto"
                takes the one called rate, weight or value, and None makes every rate 1.
            normalise: Whether each node's rates to other nodes are scaled to sum to 1.
            drop_unreachable: Whether to leave out the nodes that the source does not reach.
                Otherwise such a node raises an error.
            columns: The two columns of a table that hold an edge's ends, by name or by position,
                counted from 1.
            diffusion: D, as one number or as a dict with one for each node; or a file with the
                columns node and diffusion.
            source: The distribution P_0, drawn afresh at each copy of the source, such as a `Point`
                or a `Normal`; or a dict with one for each node that hears the source.
            copy_noise: The standard deviation of the Gaussian error that each copy adds. The paper
                has exact copies, which is the default.
            motion: How particles move between resets, such as a `Brownian`, or your own
                object with the method `step(state, dt, rng)`. By default they diffuse freely.
            clock: When particles reset, such as a `Gamma` or a `Periodic`. By default the resets
                are a Poisson process.
            jump: Where a reset lands, as for `Network`.

        >>> from nested_resetting import Network
        >>> Network.from_graph([[0, 2], [0, 0]], hears_source=0, direction="influences").edges
        (('1', '0', 2.0), ('0', 'source', 1.0))

        >>> import networkx
        >>> Network.from_graph(networkx.path_graph(3), hears_source=0).nodes
        ('0', '1', '2')
        """
        from nested_resetting.reading.networks import Options, read_graph

        options = Options(hears_source, direction, weight, normalise, drop_unreachable, columns)
        return read_graph(graph, options, diffusion, source, copy_noise)._set_kinetics(
            motion, clock, jump
        )

    @classmethod
    def from_csv(
        cls,
        path: str | PathLike[str],
        diffusion: Diffusion | str | PathLike[str] = 1.0,
        source: Sources = ORIGIN,
        copy_noise: float = 0.0,
        *,
        motion: Any = FREE,
        clock: Clock = POISSON,
        jump: Any = WHOLE_WAY,
    ) -> Network:
        """Read a table of node, copies and rate. Unlike `from_file`, this merges no repeated edges.

        Args:
            path: A file with those three columns.
            diffusion: D, as one number or as a dict with one for each node; or a file with the
                columns node and diffusion.
            source: The distribution P_0, drawn afresh at each copy of the source, such as a `Point`
                or a `Normal`; or a dict with one for each node that hears the source.
            copy_noise: The standard deviation of the Gaussian error that each copy adds. The paper
                has exact copies, which is the default.
            motion: How particles move between resets, such as a `Brownian`, or your own
                object with the method `step(state, dt, rng)`. By default they diffuse freely.
            clock: When particles reset, such as a `Gamma` or a `Periodic`. By default the resets
                are a Poisson process.
            jump: Where a reset lands, as for `Network`.
        """
        from nested_resetting.reading.networks import Options, read_file

        return read_file(path, Options(strict=True), diffusion, source, copy_noise)._set_kinetics(
            motion, clock, jump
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
        parts += [f"{name} {value!r}" for name, value in self.kinetics.changes.items()]
        return f"<{'; '.join(parts)}; {self.source} heard by {shown(hearing)}>"

    def __eq__(self, other: object) -> bool:
        """Whether two networks are the same model. Their `notes` are not compared."""
        if not isinstance(other, Network):
            return NotImplemented
        ours, theirs = vars(self.wiring).values(), vars(other.wiring).values()
        same_names = (self.nodes, self.source) == (other.nodes, other.source)
        return (
            same_names
            and self.kinetics == other.kinetics
            and all(map(np.array_equal, ours, theirs))
        )

    def __hash__(self) -> int:
        return hash((len(self.wiring.rate), self.nodes[0], self.nodes[-1]))

    def edge_columns(self) -> tuple[list[str], list[str], list[float]]:
        """The edges as three lists: the node that copies, the node that is copied, and the rate."""
        names, wiring = np.array([*self.nodes, SOURCE], dtype=object), self.wiring
        return names[wiring.copier].tolist(), names[wiring.copied].tolist(), wiring.rate.tolist()

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {node: index for index, node in enumerate(self.nodes)}

    def index(self, node: object) -> int:
        """The index of the node with this name in arrays, counted from 0."""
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
        # Imported late, because figures need no SciPy.
        from nested_resetting.linalg.graphs import has_cycles

        return has_cycles(self.wiring.sparse())

    def gathered(self, gain: Floats, loss: Floats | float | None = None) -> Floats:
        """The mean time integral of `gain` along the lineage of each node, back to the source.

        The result x solves (R_i + loss_i) x_i - sum_k W_ik x_k = gain_i. For example, gain = 1
        gives the mean age of each lineage, and gain = 2 D gives the variance that it gathers.
        `loss` is a rate at which a lineage may end before it reaches the source.
        """
        return self._equations.solve(gain, loss).values

    @cached_property
    def _equations(self) -> NodeEquations:
        """The solvers behind `gathered`, which cache their factorisations and their results."""
        # Imported late, because figures need no SciPy.
        from nested_resetting.linalg.node_equations import NodeEquations

        return NodeEquations(self.wiring)

    def __getstate__(self) -> dict[str, Any]:
        """The state to pickle, without cached results, which are large or cannot be pickled."""
        kept = ("nodes", "wiring", "source", "copy_noise", "notes", "motion", "clock", "jump")
        return {name: getattr(self, name) for name in kept}

    @cached_property
    def memory_time(self) -> float:
        """The mixing time, after which even the slowest node has forgotten its initial position.

        Let T be the time that a value takes from the source to a node. At the mixing time t, P(T >
        t) <= 1e-9 for every node. This follows from Chernoff's bound P(T > t) <= <exp(s T)> exp(-s
        t), which holds for any s below the slowest relaxation rate. A large network uses Markov's
        inequality instead: a lineage survives each interval of e times the largest <T> with a
        probability of at most 1/e. Both bounds hold only for the Poisson clock. With `Partial(f)`,
        the start keeps a mean weight below 1e-9 after 1/f times as long. A Lévy flight of an index
        below 1 then needs 1/alpha times as long again.
        """
        share = self.kinetics.forgetting("memory_time")
        if len(self.nodes) > MOST_DENSE:
            oldest = float(self.gathered(np.ones(len(self.nodes))).max())
            return math.e * oldest * math.ceil(-math.log(FORGOTTEN)) / share
        best = math.inf
        with suppress(Trapped):
            s = 0.5 / self.gathered(np.ones(len(self.nodes))).max()
            while True:
                growth = self.gathered(self.wiring.source_rates, loss=-s).max()
                if not (time := math.log(growth / FORGOTTEN) / s) < best:
                    break
                best, s = float(time), 1.5 * s
        return best / share

    def describe(self) -> dict[str, Any]:
        """The network as plain data, from which `model_from` rebuilds it."""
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
            **self.kinetics.describe(),
        }


def network_from(source: Sources, copy_noise: float = 0.0, **described: Any) -> Network:
    """Rebuild a network from its description. A packed one was checked before it was packed."""
    if "packed" not in described:
        return Network(source=source, copy_noise=copy_noise, **described)
    network = Network.__new__(Network)
    network._keep(*unpacked(described["packed"]), source, copy_noise, described.get("notes", ()))
    kinetics = (described.get(name, getattr(Network, name)) for name in ("motion", "clock", "jump"))
    return network._set_kinetics(*kinetics)
