"""GraphML, GEXF, GML and Pajek, through NetworkX, with what it would misread put right first."""

import io
import re
import warnings
from collections.abc import Callable
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.model.edges import MAX_EDGES
from nested_resetting.reading.graphs import UNDIRECTED

_GML_START = re.compile(r'^(?:\s+|#.*|\w+[ \t]+(?:"[^"]*"|[\w.]+))*+graph\s*\[')
_GML_EXPONENT = re.compile(r'("[^"]*")|(?<![\w.])(\d+)([eE][+-]?\d+)')


def graph_in(name: str, text: str) -> Any:
    """The format is told from the content. None if it is none of the four."""
    top = text[:100_000]
    if re.match(r"\s*<[?!]|\s*<(graphml|gexf|html)\b", top, re.IGNORECASE):
        return _parsed(name, "GEXF" if "<gexf" in top else "GraphML", _xml, text)
    if re.search(r"^\s*\*vertices\s", top, re.IGNORECASE | re.MULTILINE):
        return _parsed(name, "Pajek", _pajek, text)
    return _parsed(name, "GML", _gml, text) if _GML_START.match(top) else None


def _parsed(name: str, kind: str, parse: Callable[[Any, str], Any], text: str) -> Any:
    import networkx

    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(networkx, text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except Exception as error:  # NetworkX meets a broken file with errors of every kind
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise InputError(f"{name}: cannot be read as {kind} ({cause})") from None


def _xml(networkx: Any, text: str) -> Any:
    if "<!ENTITY" in text:
        raise InputError(
            "XML that defines entities is refused, since they can expand without limit"
        )
    if re.match(r"\s*(<!doctype html|<html)", text, re.IGNORECASE):
        raise InputError("this is a web page; download the raw file")
    text = re.sub(r"^\s*<\?xml[^>]*>|<!--.*?(-->|\Z)", "", text, flags=re.DOTALL)
    edges = _counted(r"<edge[\s>]", text)
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise InputError("it holds several graphs, or nested ones; save one alone")
    # Edges that share an id would overwrite each other.
    text = re.sub(r"""(<edge\b[^<>]*?)\sid\s*=\s*("[^"]*"|'[^']*')""", r"\1", text)
    if "<gexf" in text:
        text = re.sub(
            r"""xmlns=["'][^"']*["']""", f'xmlns="{_gexf_space(networkx)}"', text, count=1
        )
        graph = networkx.read_gexf(io.BytesIO(text.encode()))
    else:
        graph = networkx.read_graphml(io.BytesIO(text.encode()), force_multigraph=True)
    if graph.number_of_edges() < edges:
        raise InputError(
            f"only {graph.number_of_edges():,} of its {edges:,} edges can be told apart"
        )
    return graph


def _gexf_space(networkx: Any) -> str:
    """Nodes and edges are the same in every version, of which NetworkX knows only some."""
    return str(networkx.readwrite.gexf.GEXF.versions["1.2draft"]["NS_GEXF"])


def _gml(networkx: Any, text: str) -> Any:
    """NetworkX takes 1e-05 for the number 1, and wants to be told of repeated edges."""
    _counted(r"\bedge\s*\[", text)
    text = _GML_EXPONENT.sub(lambda found: found[1] or f"{found[2]}.0{found[3]}", text)
    text = _GML_START.sub("graph [ multigraph 1 ", re.sub(r"(?m)^\s*multigraph\s+\d", "", text))
    return networkx.parse_gml(text, label=None)


def _pajek(networkx: Any, text: str) -> Any:
    """NetworkX reads one section of edges, wants each vertex listed, and merges equal labels."""
    text = re.sub(r"(?m)^\s*%.*$", "", text)
    graph, parts = networkx.MultiDiGraph(), re.split(r"(?m)^\s*\*(\w+)(.*)$", text)[1:]
    for word, rest, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        kind, lines = word.casefold(), [line.strip() for line in body.split("\n") if line.strip()]
        _counted(r"\n", body)
        if kind == "vertices":
            graph.add_nodes_from(map(str, range(1, min(int(rest.split()[0]), MAX_EDGES) + 1)))
            for number, *label in (re.findall(r'"[^"]*"|\S+', line)[:2] for line in lines):
                graph.nodes[number]["label"] = "".join(label).strip('"')
        elif kind in ("arcs", "edges", "arcslist", "edgeslist", "matrix"):
            marks = {UNDIRECTED: True} if kind.startswith("edges") else {}
            graph.add_edges_from(_pajek_edges(networkx, list(graph), kind, lines), **marks)
        elif kind != "network":
            raise InputError(
                f"the section *{word} is not part of a network; save the network alone"
            )
    return graph


def _pajek_edges(networkx: Any, nodes: list[str], kind: str, lines: list[str]) -> list[Any]:
    if kind.endswith("list"):
        lines = [f"{first} {other}" for first, *others in map(str.split, lines) for other in others]
    head = [f"*vertices {len(nodes)}", *(f"{node} {node}" for node in nodes)]
    graph = networkx.parse_pajek([*head, "*matrix" if kind == "matrix" else "*arcs", *lines])
    if len(graph) > len(nodes) or (kind != "matrix" and graph.number_of_edges() < len(lines)):
        raise InputError(
            f"each line under *{kind} must begin with two of its {len(nodes):,} vertices"
        )
    return [
        (a, b, {k: data[k] for k in data if k == "weight"}) for a, b, data in graph.edges(data=True)
    ]


def _counted(pattern: str, text: str) -> int:
    if (count := len(re.findall(pattern, text))) > MAX_EDGES + 1:
        raise InputError(f"the limit is {MAX_EDGES:,} edges, got {count:,}")
    return count
