"""Check that a list of edges is a network with a steady state, and turn the list into arrays."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nested_resetting.errors import InputError, native, shown, suggestion
from nested_resetting.validation import LARGEST, SMALLEST, Floats, Integers, finite_array, positive

Edge = tuple[str, str, float]
SOURCE = "source"
MAX_NODES, MAX_LINKS, MAX_NAME = 1_000_000, 10_000_000, 200
# A link may go both ways, and each node may also copy the source.
MAX_EDGES = 2 * MAX_LINKS + MAX_NODES
_INDEXED = 10**7  # names that are whole numbers below this are looked up in an array


class EdgeError(InputError):
    """An error in one edge, with the edge's position, so that a file reader can name the row."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(position, cause)
        self.position, self.cause = position, cause

    def __str__(self) -> str:
        return f"edge {self.position + 1}: {self.cause}"


@dataclass(frozen=True, eq=False)
class EdgeArrays:
    """A list of edges as arrays: in edge e, `names[copier[e]]` copies `names[copied[e]]`.

    The name "source" is among the names.
    """

    names: Sequence[str]
    copier: Integers
    copied: Integers
    rate: Floats

    @cached_property
    def source(self) -> int:
        return self.names.index(SOURCE)

    @cached_property
    def has_repeats(self) -> bool:
        return bool((self._pairs[1:] == self._pairs[:-1]).any())

    @cached_property
    def reached(self) -> NDArray[np.bool_]:
        """For each name, whether it is the source or has a path of edges to the source."""
        # Imported late, because chains and figures need no SciPy.
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import breadth_first_order

        size = len(self.names)
        starts = np.searchsorted(self._pairs, size * np.arange(size + 1)).astype(np.int32)
        copiers = (self._pairs % size).astype(np.int32)
        graph = csr_array((np.ones(len(copiers)), copiers, starts), shape=(size, size))
        reached = np.zeros(size, bool)
        reached[breadth_first_order(graph, self.source, return_predecessors=False)] = True
        return reached

    @cached_property
    def _pairs(self) -> Integers:
        """The edges as the numbers copied * len(names) + copier, sorted."""
        return np.sort(self.copied * len(self.names) + self.copier)


class Numbering(dict[Any, int]):
    """Maps names, as they are written, to numbers in the order in which they first appear."""

    def __init__(self) -> None:
        super().__init__()
        self.of_name: dict[str, int] = {}
        # A lookup table for names that are whole numbers; -1 means not seen yet.
        self._of_value = np.empty(0, np.int32)

    def __missing__(self, written: Any) -> int:
        number = self[written] = self.of_name.setdefault(clean_name(written), len(self.of_name))
        if number > MAX_NODES:
            raise InputError(f"the limit is {MAX_NODES:,} nodes")
        return number

    def of_integers(self, values: Integers) -> Integers:
        """Number many nodes at once, whose names are the non-negative integers `values`.

        A lookup in an array is several times faster than one in the dict.
        """
        if values.max() >= _INDEXED:
            return np.array([self[str(value)] for value in values.tolist()])
        if (lacking := values.max() + 1 - len(self._of_value)) > 0:
            self._of_value = np.pad(self._of_value, (0, lacking), constant_values=-1)
        unknown = values[self._of_value[values] < 0]
        fresh = unknown[np.sort(np.unique(unknown, return_index=True)[1])]
        known = self.of_name
        self._of_value[fresh] = [known.setdefault(str(k), len(known)) for k in fresh.tolist()]
        if len(known) > MAX_NODES + 1:  # one of the names may be the source, which is not a node
            raise InputError(f"the limit is {MAX_NODES:,} nodes")
        return self._of_value[values].astype(np.int64)


def clean_name(name: object) -> str:
    """A node's name as text, with white space collapsed and accents in Unicode's form NFC."""
    if type(name) is str and name.isdecimal() and len(name) <= MAX_NAME:
        return name  # the usual case in a large file
    if isinstance(name, bool) or not isinstance(name, str | Integral):
        raise InputError(f"a node's name must be text, got {shown(name)}")
    text = " ".join(unicodedata.normalize("NFC", str(name)).split())
    if not text:
        raise InputError("a node's name is missing")
    has_controls = not text.isprintable() and "Cc" in map(unicodedata.category, text)
    if len(text) > MAX_NAME or has_controls:
        raise InputError(f"a name may have {MAX_NAME} printable characters, got {shown(text)}")
    return SOURCE if text.casefold() == SOURCE else text


def along_a_chain(reset_rates: Any, diffusion: Any) -> tuple[EdgeArrays, Any]:
    """The edges of a chain with these rates, and its D as one number or by node."""
    rates = _one_for_each_particle("reset_rates", reset_rates)
    names, particles = [str(n) for n in range(1, len(rates) + 1)], np.arange(len(rates))
    edges = EdgeArrays([*names, SOURCE], particles, np.append(len(rates), particles[:-1]), rates)
    if isinstance(diffusion, Mapping | str) or not isinstance(native(diffusion), Iterable):
        return edges, diffusion
    if len(values := _one_for_each_particle("diffusion", diffusion)) != len(rates):
        raise InputError(f"there are {len(rates):,} reset_rates, but {len(values):,} values of D")
    return edges, dict(zip(names, values.tolist(), strict=True))


def _one_for_each_particle(name: str, given: Any) -> Floats:
    is_list = isinstance(native(given), Iterable) and not isinstance(given, Mapping | Set | str)
    values = finite_array(name, list(islice(given, MAX_NODES + 1)) if is_list else [], positive)
    if values.ndim != 1 or not 0 < len(values) <= MAX_NODES:
        raise InputError(
            f"{name} must be a list with a number for each particle, of which there may be 1 to "
            f"{MAX_NODES:,}; got {shown(given)}"
        )
    return values


def as_arrays(edges: Iterable[Sequence[Any]]) -> EdgeArrays:
    if not isinstance(edges, Iterable) or isinstance(edges, str | bytes) or hasattr(edges, "keys"):
        raise InputError(f"edges must be a list of (node, copies, rate), got {shown(edges)}")
    if isinstance(edges, Set):  # a set's order would differ from one run to the next
        edges = sorted(edges, key=repr)
    numbers, ends, rates = Numbering(), [], []
    for position, edge in enumerate(islice(edges, MAX_EDGES + 1)):
        try:
            node, copies, rate = _three(edge)
            ends += [numbers[clean_name(node)], numbers[clean_name(copies)]]
            rates.append(positive("rate", rate))
        except InputError as error:
            raise EdgeError(position, str(error)) from None
    numbers.of_name.setdefault(SOURCE, len(numbers.of_name))
    copier, copied = np.array(ends, np.int64).reshape(-1, 2).T
    return EdgeArrays(list(numbers.of_name), copier, copied, np.array(rates))


def _three(edge: Any) -> tuple[Any, Any, Any]:
    with suppress(TypeError, ValueError):
        if not isinstance(edge, str | Set | Mapping):
            node, copies, rate = edge
            return node, copies, rate
    raise InputError(f"an edge is (node, copies, rate), got {shown(edge)}")


def in_order(edges: EdgeArrays) -> EdgeArrays:
    """Check the edges, and number the nodes in the order in which they first appear as a copier.

    The source gets the last number.
    """
    _check_each(edges)
    _check_reach(edges)
    first = np.full(len(edges.names), len(edges.rate))
    first[edges.copier[::-1]] = np.arange(len(edges.rate))[::-1]
    nodes = np.argsort(first)[: np.count_nonzero(first < len(edges.rate))]
    if len(nodes) > MAX_NODES:
        raise InputError(f"the limit is {MAX_NODES:,} nodes, got {len(nodes):,}")
    place = np.full(len(edges.names), len(nodes))
    place[nodes] = np.arange(len(nodes))
    names = [*map(edges.names.__getitem__, nodes.tolist()), SOURCE]
    return EdgeArrays(names, place[edges.copier], place[edges.copied], edges.rate)


def clean_diffusion(diffusion: object, nodes: Sequence[str]) -> Floats:
    if not isinstance(diffusion, Mapping):
        if isinstance(diffusion, Iterable) and np.ndim(diffusion):  # type: ignore[arg-type]
            raise InputError(
                f"diffusion must be a number or a dict by node, got {shown(diffusion)}"
            )
        return np.full(len(nodes), positive("diffusion", diffusion))
    given = {clean_name(name): value for name, value in diffusion.items()}
    if strangers := sorted(given.keys() - set(nodes)):
        hint = suggestion(strangers[0], nodes)
        raise InputError(f"diffusion is given for {strangers[0]!r}, which is not a node{hint}")
    if missing := [node for node in nodes if node not in given]:
        raise InputError(f"diffusion is missing for the node {missing[0]!r}")
    return np.array([positive(f"diffusion of {node!r}", given[node]) for node in nodes])


def _check_each(edges: EdgeArrays) -> None:
    names, copier, copied, rate = edges.names, edges.copier, edges.copied, edges.rate
    if not len(rate):
        raise InputError("a network needs at least one edge, got none")
    if len(rate) > MAX_EDGES:
        raise InputError(f"the limit is {MAX_EDGES:,} edges")
    for e in np.flatnonzero(copier == edges.source).tolist():
        cause = f"the source copies nothing, got {names[copied[e]]!r}"
        raise EdgeError(e, f"{cause}; are the columns swapped, or the direction?")
    for e in np.flatnonzero(copier == copied).tolist():
        raise EdgeError(e, f"{names[copier[e]]!r} copies itself (a self-loop)")
    for e in np.flatnonzero(~((rate >= SMALLEST) & (rate <= LARGEST))).tolist():
        try:
            positive("rate", rate[e])
        except InputError as error:
            raise EdgeError(e, str(error)) from None
    if edges.has_repeats:
        pairs = copier * len(names) + copied
        e = int(np.setdiff1d(np.arange(len(pairs)), np.unique(pairs, return_index=True)[1])[0])
        raise EdgeError(e, f"the edge {names[copier[e]]!r} copies {names[copied[e]]!r} is repeated")


def _check_reach(edges: EdgeArrays) -> None:
    """Raise an error unless every node leads back to the source, as a steady state requires."""
    names, copies = edges.names, np.bincount(edges.copier, minlength=len(edges.names)) > 0
    copies[edges.source] = True
    for e in np.flatnonzero(~copies[edges.copied]).tolist():
        node, idle = names[edges.copier[e]], names[edges.copied[e]]
        hint = suggestion(
            idle, sorted({names[k] for k in np.flatnonzero(copies).tolist()} - {node})
        )
        cause = f"{idle!r} copies nothing, so it cannot reach the source{hint}"
        raise EdgeError(e, f"{cause}: there is no steady state")
    for e in np.flatnonzero(~edges.reached[edges.copier]).tolist():
        node = names[edges.copier[e]]
        raise EdgeError(e, f"{node!r} cannot reach the source: there is no steady state")
