"""From links and the user's options to who copies whom, and at what rate."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.model.edges import SOURCE, EdgeArrays
from nested_resetting.reading.links import Links, counted
from nested_resetting.reading.mirrored import with_each_pair_once
from nested_resetting.reading.options import Options
from nested_resetting.validation import Integers, positive


@dataclass(frozen=True, eq=False)
class _Edges(EdgeArrays):
    """`link[e]` is the first link that gave edge e, or -1 if hears_source has added that edge."""

    link: Integers

    def only(self, kept: np.ndarray) -> "_Edges":
        columns = (self.copier, self.copied, self.rate, self.link)
        return _Edges(self.names, *(column[kept] for column in columns))


def copying_edges(
    name: str, links: Links, options: Options
) -> tuple[EdgeArrays, Callable[[int], str]]:
    """The edges of the network, and a function that says where edge e stands in the user's data.

    Whatever is merged or left out is added to the notes of `links`.
    """
    listeners = _listeners(name, links, options)
    _check_weights(links, options)
    links = with_each_pair_once(name, links, options)
    direction = _direction(name, links, options)
    source = links.nodes.setdefault(SOURCE, len(links.nodes))
    edges = _directed(links, direction, source)
    if not options.strict:  # otherwise, the network refuses what would be merged or left out
        edges = _merged(edges, links, listeners)
        edges = _reachable(name, edges, links, options)
    if links.copying and links.undirected.any():
        links.notes.append(f"{links.undirected.sum():,} edges are undirected, and go both ways.")
    if options.normalise:
        inner = edges.copied != source
        totals = np.bincount(edges.copier[inner], edges.rate[inner])
        edges.rate[inner] /= totals[edges.copier[inner]]
    link = edges.link
    return edges, lambda e: links.where(link[e]) if link[e] >= 0 else name


def _listeners(name: str, links: Links, options: Options) -> dict[str, float]:
    listeners = options.listeners(links)
    if not listeners and SOURCE not in links.nodes and not links.copying:
        raise InputError(
            f"{name}: nobody copies the source; name who does with hears_source, "
            f"for example {shown(next(iter(links.nodes), 'a'))}"
        )
    if listeners and SOURCE in links.nodes and not links.copying:
        raise InputError(
            f"{name}: the name 'source' is reserved; rename that node, or leave out hears_source "
            "if it is the source"
        )
    for node in (node for node in listeners if node not in links.nodes or node == SOURCE):
        hint = suggestion(node, links.nodes) or f"; they are {shown(list(links.nodes))}"
        raise InputError(f"{name}: hears_source names {shown(node)}, which is not a node{hint}")
    return listeners


def _direction(name: str, links: Links, options: Options) -> str:
    if links.copying and options.direction == "influences":
        raise InputError(f"{name}: its header says who copies whom; leave out direction")
    if len(links.ends) and links.undirected.all():
        if options.direction not in (None, "both"):
            links.notes.append("The edges are undirected, so direction has no effect.")
    elif len(links.ends) and not (options.direction or links.copying):
        a, b = map(shown, links.names_of([int(links.undirected.argmin())])[0])
        raise InputError(
            f"{name}: say what an edge from {a} to {b} means, with direction: 'influences' "
            f"({b} copies {a}), 'copies' ({a} copies {b}) or 'both'"
        )
    return options.direction or "copies"


def _check_weights(links: Links, options: Options) -> None:
    weights = links.weights
    allowed = (weights > 0 if options.strict else weights >= 0) & (weights < np.inf)
    for k in np.flatnonzero(~allowed).tolist():
        try:
            positive("rate", weights[k])
        except InputError as error:
            advice = (
                "" if options.strict else "; or give the option weight, as other values or as none"
            )
            raise InputError(f"{links.where(k)}: {error}{advice}") from None


def _directed(links: Links, direction: str, source: int) -> _Edges:
    """One edge for each link, and right after it the reverse, if the link goes both ways."""
    both = (links.undirected | (direction == "both")) & (links.ends[:, 0] != links.ends[:, 1])
    ends = links.ends
    if direction == "influences":
        ends = np.where(both[:, None], ends, ends[:, ::-1])
    wanted = np.column_stack([~both | (ends[:, 0] != source), both & (ends[:, 1] != source)])
    places, flat = np.flatnonzero(wanted), ends.ravel()  # link k has the places 2 k and 2 k + 1
    link = places // 2
    return _Edges(list(links.nodes), flat[places], flat[places ^ 1], links.weights[link], link)


def _merged(edges: _Edges, links: Links, listeners: dict[str, float]) -> _Edges:
    """Repeats add up, in the place of the first. Self-loops and weightless edges are left out."""
    loops = links.ends[:, 0] == links.ends[:, 1]
    weightless = (links.weights == 0) & ~loops
    if (left_out := loops | weightless).any():
        edges = edges.only(~left_out[edges.link])
    hearing = np.array([links.nodes[node] for node in listeners], np.int64)
    edges = _Edges(
        edges.names,
        np.append(edges.copier, hearing),
        np.append(edges.copied, np.full_like(hearing, links.nodes[SOURCE])),
        np.append(edges.rate, [*listeners.values()]),
        np.append(edges.link, np.full_like(hearing, -1)),
    )
    repeats = np.empty(0, np.int64)
    if edges.has_repeats:
        pairs = edges.copier * len(links.nodes) + edges.copied
        _, first, which = np.unique(pairs, return_index=True, return_inverse=True)
        repeats = np.unique(np.delete(edges.link, first))
        edges.rate[first] = np.bincount(which, edges.rate)
        edges = edges.only(np.sort(first))
    for found, noun, fate in (
        (repeats[repeats >= 0], "repeated edge", "Added up"),
        (np.flatnonzero(loops), "self-loop", "Left out"),
        (np.flatnonzero(weightless), "edge", "Left out for the rate 0"),
    ):
        if len(found):
            examples = [a if a == b else (a, b) for a, b in links.names_of(found[:3])]
            links.notes.append(f"{fate}: {counted(examples, noun, len(found))}.")
    return edges


def _reachable(name: str, edges: _Edges, links: Links, options: Options) -> _Edges:
    names, reached = edges.names, edges.reached
    if not (lost := [names[node] for node in np.flatnonzero(~reached).tolist()]):
        return edges
    if options.drop_unreachable:
        links.notes.append(
            f"Left out, since the source does not reach them: {counted(lost, 'node')}."
        )
        return edges.only(reached[edges.copier] & reached[edges.copied])
    if links.nodes[SOURCE] in edges.copier:
        return edges  # the network has a better message for that
    node = links.nodes[lost[0]]
    own = edges.link[(edges.copier == node) | (edges.copied == node)]
    others = (names[k] for k in np.flatnonzero(reached).tolist())
    hint = suggestion(lost[-1], others) if links.copying else ""
    raise InputError(
        f"{links.where(own[0]) if len(own) else name}: {counted(lost, 'node')} cannot reach "
        f"the source{hint}, so there is no steady state; drop_unreachable leaves them out"
    )
