"""GEXF, in any version. Its attributes may have other values at other times."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from nested_resetting.reading.files import TextFile
from nested_resetting.reading.formats.graph_files import IN_TIME, Attributes, graph_of, parsed
from nested_resetting.reading.formats.xml_files import root_and_graph, typed
from nested_resetting.reading.graphs import Changing
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

NAME = "GEXF"
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}

Declared = dict[str, tuple[str, Element]]  # the title and the declaration of attributes, by id


def recognises(file: TextFile) -> bool:
    return file.top.lstrip().startswith("<") and "<gexf" in file.top


def links_in(file: TextFile, options: Options) -> Links:
    return parsed(file, NAME, _graph, options)


def _graph(text: str, notes: list[str]) -> Any:
    """A mutual edge is an undirected one. Among directed edges, it stands for two of those."""
    _, content = root_and_graph(text)
    usual = content.get("defaultedgetype", "undirected").strip()
    kinds = {edge.get("type", usual).strip() for edge in content.iter("edge")}
    doubled = usual == "directed" and kinds == {"directed", "mutual"}
    of_edges, edges = _declared(content, "edge"), []
    for edge in content.iter("edge"):
        a, b, attributes = edge.get("source"), edge.get("target"), _of_edge(edge, of_edges)
        edges.append((a, b, attributes))
        if doubled and edge.get("type") == "mutual":
            edges.append((b, a, attributes))
    directed = {doubled or kind == "directed" for kind in kinds}
    graph = graph_of(
        _nodes(content, _declared(content, "node")), edges, directed, has_unit_weights=True
    )
    graph.graph["edge_default"] = graph.graph.get("edge_default", {}) | {
        title: typed(default, attribute.get("type"))
        for title, attribute in of_edges.values()
        if (default := attribute.findtext("default"))
    }
    if content.get("mode") == "dynamic":
        notes.append(IN_TIME)
    return graph


def _declared(content: Element, owner: str) -> Declared:
    """The id "weight" stands for an edge's own weight, whatever its title is."""
    return {
        key: (key if key == "weight" else attribute.get("title", key), attribute)
        for attribute in content.iterfind(f"attributes[@class='{owner}']/attribute")
        if (key := attribute.get("id"))
    }


def _nodes(parent: Element, declared: Declared) -> Iterator[tuple[str | None, Attributes]]:
    """A node may hold further nodes. One whose name changes in time goes by its label."""
    for node in parent.iterfind("nodes/node"):
        yield from _nodes(node, declared)
        values = _values(node, declared)
        constant = {title: each[0] for title, each in values.items() if len(set(each)) == 1}
        yield node.get("id"), constant | {"label": node.get("label")}


def _of_edge(edge: Element, declared: Declared) -> Attributes:
    """An edge's attributes. Beside weights for certain times, a static one is one more value."""
    values = _values(edge, declared)
    if static := edge.get("weight"):
        timed = [
            _title(value, declared) for value in edge.iter("attvalue") if _TIMES & {*value.attrib}
        ]
        title = next((title for title in timed if title.casefold() == "weight"), None)
        values[title or "weight"] = [*values.get(title or "", []), typed(static, "double")]
    return {
        title: each[0] if len(set(each)) == 1 else Changing(each) for title, each in values.items()
    }


def _values(owner: Element, declared: Declared) -> dict[str, list[Any]]:
    values: dict[str, list[Any]] = {}
    for value in owner.iterfind("attvalues/attvalue"):
        title = _title(value, declared)
        _, attribute = declared.get(value.get("for", ""), (title, value))
        kind = "double" if title == "weight" else attribute.get("type")
        values.setdefault(title, []).append(typed(value.get("value", ""), kind))
    return values


def _title(value: Element, declared: Declared) -> str:
    key = value.get("for", value.get("id", ""))
    return declared[key][0] if key in declared else key
