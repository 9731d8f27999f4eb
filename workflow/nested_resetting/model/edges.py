"""What makes a list of edges a network that has a steady state."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from numbers import Integral
from typing import Any

from nested_resetting.errors import InputError, shown, suggestion
from nested_resetting.validation import positive

Edge = tuple[str, str, float]
SOURCE = "source"
MAX_NODES, MAX_EDGES, MAX_NAME = 5000, 200_000, 200


class EdgeError(InputError):
    """A fault of one edge. It keeps the edge's position, so that a reader can name the row."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(f"edge {position + 1}: {cause}")
        self.position, self.cause = position, cause


def clean_name(name: object) -> str:
    """Names are text. Runs of white space and the spelling of accents do not tell them apart."""
    if isinstance(name, bool) or not isinstance(name, str | Integral):
        raise InputError(f"a node's name must be text, got {shown(name)}")
    text = " ".join(unicodedata.normalize("NFC", str(name)).split())
    if not text:
        raise InputError("a node's name is missing")
    if len(text) > MAX_NAME or any(unicodedata.category(letter) == "Cc" for letter in text):
        raise InputError(f"a name may have {MAX_NAME} printable characters, got {shown(text)}")
    return SOURCE if text.casefold() == SOURCE else text


def clean_edges(edges: Iterable[Sequence[Any]]) -> tuple[Edge, ...]:
    if not isinstance(edges, Iterable) or isinstance(edges, str):
        raise InputError(f"edges must be a list of (node, copies, rate), got {shown(edges)}")
    rates: dict[tuple[str, str], float] = {}
    nodes: set[str] = set()
    for position, edge in enumerate(islice(edges, MAX_EDGES + 1)):
        try:
            node, copies, rate = _clean_edge(edge)
        except InputError as error:
            raise EdgeError(position, str(error)) from None
        if (node, copies) in rates:
            raise EdgeError(position, f"the edge {node!r} copies {copies!r} is repeated")
        rates[node, copies] = rate
        nodes.add(node)
        if len(nodes) > MAX_NODES or len(rates) > MAX_EDGES:
            raise EdgeError(position, f"the limit is {MAX_NODES:,} nodes and {MAX_EDGES:,} edges")
    if not rates:
        raise InputError("a network needs at least one edge, got none")
    _check_reach(list(rates), nodes)
    return tuple((node, copies, rate) for (node, copies), rate in rates.items())


def clean_diffusion(diffusion: object, nodes: Sequence[str]) -> dict[str, float]:
    if not isinstance(diffusion, Mapping):
        return dict.fromkeys(nodes, positive("diffusion", diffusion))
    given = {clean_name(name): value for name, value in diffusion.items()}
    if strangers := sorted(given.keys() - set(nodes)):
        hint = suggestion(strangers[0], nodes)
        raise InputError(f"diffusion is given for {strangers[0]!r}, which is not a node{hint}")
    if missing := [node for node in nodes if node not in given]:
        raise InputError(f"diffusion is missing for the node {missing[0]!r}")
    return {node: positive(f"diffusion of {node!r}", given[node]) for node in nodes}


def _clean_edge(edge: Sequence[Any]) -> Edge:
    try:
        node, copies, rate = edge
    except (TypeError, ValueError):
        raise InputError(f"an edge is (node, copies, rate), got {shown(edge)}") from None
    node, copies = clean_name(node), clean_name(copies)
    if node == SOURCE:
        raise InputError(
            f"the source copies nothing, got {copies!r}; are the columns swapped, or the direction?"
        )
    if node == copies:
        raise InputError(f"{node!r} copies itself (a self-loop)")
    return node, copies, positive("rate", rate)


def reached_from_source(links: Iterable[tuple[str, str]]) -> set[str]:
    """The source, and all that copy it in one step or several."""
    copiers = defaultdict(list)
    for node, copies in links:
        copiers[copies].append(node)
    reached, frontier = {SOURCE}, [SOURCE]
    while frontier:
        fresh = set(copiers[frontier.pop()]) - reached
        reached |= fresh
        frontier += fresh
    return reached


def _check_reach(links: list[tuple[str, str]], nodes: set[str]) -> None:
    """A steady state exists exactly when every node leads back to the source."""
    for position, (node, copies) in enumerate(links):
        if copies != SOURCE and copies not in nodes:
            hint = suggestion(copies, sorted((nodes | {SOURCE}) - {node}))
            cause = f"{copies!r} copies nothing, so it cannot reach the source{hint}"
            raise EdgeError(position, f"{cause}: there is no steady state")
    reached = reached_from_source(links)
    for position, (node, _) in enumerate(links):
        if node not in reached:
            raise EdgeError(position, f"{node!r} cannot reach the source: there is no steady state")
