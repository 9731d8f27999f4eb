"""What the formats share whose content becomes a NetworkX graph."""

import re
import warnings
from collections.abc import Callable
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.reading.graphs import links_of_networkx
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

MAX_EDGES, _MAX_CHARACTERS = 1_000_000, 100_000_000  # a graph object takes far more than arrays
MIXED = (
    "it has both directed and undirected edges; export its edges as CSV with the columns Source, "
    "Target, Type and Weight, where Type is Directed or Undirected"
)


def parsed(
    name: str, kind: str, parse: Callable[[str, list[str]], Any], text: str, options: Options
) -> Links:
    """`parse` makes the graph, and may add to the notes. Its errors get the file's name."""
    notes: list[str] = []
    try:
        if len(text) > _MAX_CHARACTERS:
            raise InputError(f"the limit for {kind} is 100 MB; save it as an edge list")
        with warnings.catch_warnings(action="ignore"):
            graph = parse(text, notes)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except Exception as error:  # NetworkX meets a broken file with errors of every kind
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise InputError(f"{name}: cannot be read as {kind} ({cause})") from None
    links = links_of_networkx(name, graph, options)
    links.notes += notes
    return links


def within_limit(edges: int) -> int:
    if edges > MAX_EDGES:
        raise InputError(f"the limit is {MAX_EDGES:,} edges, got {edges:,}; save an edge list")
    return edges


def plain_xml(text: str) -> str:
    """Without its declaration and comments, and without the ids by which edges could collide."""
    if "<!ENTITY" in text:
        raise InputError(
            "XML that defines entities is refused, since they can expand without limit"
        )
    text = re.sub(r"^\s*<\?xml[^>]*>|<!--.*?(-->|\Z)", "", text, flags=re.DOTALL)
    within_limit(len(edge_tags(text)))
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise InputError("it holds several graphs, or nested ones; save one alone")
    return re.sub(r"""(<edge\b[^<>]*?)\sid\s*=\s*("[^"]*"|'[^']*')""", r"\1", text)


def edge_tags(text: str) -> list[str]:
    return re.findall(r"<edge(?:\s[^<>]*)?>", text)


def attribute(name: str, tag: str, default: str) -> str:
    found = re.search(rf"""\s{name}\s*=\s*["']\s*(\w+)""", tag)
    return found[1] if found else default


def graph_tag(text: str) -> str:
    return "".join(re.findall(r"<graph(?:\s[^<>]*)?>", text)[:1])


def with_direction(text: str, of_graph: str, of_edge: str, directed: set[bool]) -> str:
    """Say once, on the graph, what all edges are. The two names are those of the attributes."""
    if len(directed) > 1:
        raise InputError(MIXED)
    for tag, name in (("graph", of_graph), ("edge", of_edge)):
        text = re.sub(rf"""(<{tag}\b[^<>]*?)\s{name}\s*=\s*["'][^"']*["']""", r"\1", text)
    kind = "directed" if True in directed else "undirected"
    return re.sub(r"<graph(?=[\s>])", f'<graph {of_graph}="{kind}"', text, count=1)


def with_all_edges(graph: Any, text: str) -> Any:
    if (read := graph.number_of_edges()) < (edges := len(edge_tags(text))):
        raise InputError(f"only {read:,} of its {edges:,} edges can be told apart")
    return graph
