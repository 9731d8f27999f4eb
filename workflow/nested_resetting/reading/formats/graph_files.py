"""What the formats share whose content becomes a NetworkX graph.

NetworkX's own readers are not used. They stop at any attribute whose type or spelling they do not
know, although only a node's name and an edge's rate matter here.
"""

from collections.abc import Callable, Iterable
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.model.edges import MAX_NODES
from nested_resetting.reading.files import TextFile
from nested_resetting.reading.graphs import UNDIRECTED, links_of_networkx
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

MAX_EDGES, _MAX_CHARACTERS = 1_000_000, 100_000_000  # a graph object takes far more than arrays
IN_TIME = "The graph changes in time; all edges that it ever has were taken."

Attributes = dict[str, Any]


class Malformed(ValueError):
    """A file breaks the rules of its format."""


def parsed(
    file: TextFile, form: str, parse: Callable[[str, list[str]], Any], options: Options
) -> Links:
    """`parse` makes the graph, and may add to the notes. Its errors get the file's name."""
    notes: list[str] = []
    if len(file.text) > _MAX_CHARACTERS:
        raise InputError(f"{file.name}: the limit for {form} is 100 MB; save it as an edge list")
    try:
        graph = parse(file.text, notes)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)[:200]
        raise InputError(f"{file.name}: cannot be read as {form} ({cause})") from None
    links = links_of_networkx(file.name, form, graph, options)
    links.notes += notes
    return links


def within_limits(nodes: int = 0, edges: int = 0) -> None:
    if nodes > MAX_NODES:
        raise InputError(f"the limit is {MAX_NODES:,} nodes, and it has more")
    if edges > MAX_EDGES:
        raise InputError(f"the limit is {MAX_EDGES:,} edges, and it has more; save an edge list")


def graph_of(
    nodes: Iterable[tuple[Any, Attributes]],
    edges: Iterable[tuple[Any, Any, Attributes]],
    directed: set[bool],
    has_unit_weights: bool = False,
) -> Any:
    """`directed` holds what the edges say about themselves, on which they must agree.

    If a format `has_unit_weights`, its rules give the weight 1 to an edge that states none.
    """
    import networkx

    if len(directed) > 1:
        raise InputError(
            "it has both directed and undirected edges; export its edges as CSV with the columns "
            "Source, Target, Type and Weight, where Type is Directed or Undirected"
        )
    edges = list(edges)
    # An undirected graph would forget which way round its edges were written. That matters only
    # if some pair is listed both ways; any other graph keeps the order of edges that NetworkX has.
    pairs = set() if True in directed else {(a, b) for a, b, _ in edges if a != b}
    has_reversed = any((b, a) in pairs for a, b in pairs)
    graph = networkx.MultiDiGraph() if True in directed or has_reversed else networkx.MultiGraph()
    usual: Attributes = {UNDIRECTED: True} if has_reversed else {}
    if has_unit_weights and any("weight" in attributes for *_, attributes in edges):
        graph.graph["edge_default"] = {"weight": 1.0}
    for node, attributes in nodes:
        if node is None:
            raise Malformed("a node has no id")
        graph.add_node(node)
        graph.nodes[node].update(attributes)
    for a, b, attributes in edges:
        if a is None or b is None:
            raise Malformed("an edge lacks its source or its target")
        key = graph.add_edge(a, b)
        graph.edges[a, b, key].update(attributes | usual)
    within_limits(nodes=len(graph))
    return graph
