"""GraphML. A `key` declares an attribute, and `data` gives its value for a node or an edge."""

from typing import Any
from xml.etree.ElementTree import Element

from nested_resetting.errors import InputError
from nested_resetting.reading.files import TextFile
from nested_resetting.reading.formats.graph_files import Attributes, graph_of, parsed
from nested_resetting.reading.formats.xml_files import root_and_graph, typed
from nested_resetting.reading.links import Links
from nested_resetting.reading.options import Options

NAME = "GraphML"


def recognises(file: TextFile) -> bool:
    return file.top.lstrip().startswith("<") and "<graphml" in file.top


def links_in(file: TextFile, options: Options) -> Links:
    return parsed(file, NAME, _graph, options)


def _graph(text: str, notes: list[str]) -> Any:
    root, content = root_and_graph(text)
    if content.find("hyperedge") is not None:
        raise InputError("it has hyperedges; write each as edges between pairs of nodes")
    keys = {key.get("id", ""): key for key in root.findall("key")}
    edges = content.findall("edge")
    usual = "true" if content.get("edgedefault", "").strip() == "directed" else "false"
    graph = graph_of(
        ((node.get("id"), _attributes(node, keys)) for node in content.findall("node")),
        ((edge.get("source"), edge.get("target"), _attributes(edge, keys)) for edge in edges),
        {edge.get("directed", usual).strip().lower() in ("true", "1") for edge in edges},
    )
    graph.graph["edge_default"] = {
        key.get("attr.name", name): typed(default, key.get("attr.type"))
        for name, key in keys.items()
        if key.get("for", "all") in ("edge", "all") and (default := key.findtext("default"))
    }
    return graph


def _attributes(owner: Element, keys: dict[str, Element]) -> Attributes:
    """yEd keeps a node's label inside its drawing."""
    attributes: Attributes = {}
    for data in owner.findall("data"):
        name = data.get("key", "")
        key = keys.get(name, data)
        if (label := next(data.iter("NodeLabel"), None)) is not None:
            attributes["label"] = label.text
        elif data.text and not len(data):
            attributes[key.get("attr.name", name)] = typed(data.text, key.get("attr.type"))
    return attributes
