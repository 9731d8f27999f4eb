"""What GraphML and GEXF share."""

import re
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, fromstring
from xml.parsers import expat

from nested_resetting.errors import InputError
from nested_resetting.reading.formats.graph_files import Malformed, within_limits

_MAX_ELEMENTS, _MAX_TAG = 4_000_000, 10_000_000
_LONG_TAG = re.compile(rb"<[^<]{%d}" % _MAX_TAG)
_COMMENT = re.compile(rb"<!--.*?(-->|\Z)", re.DOTALL)
_MOST_COMMENTS = 100_000  # that are removed, which takes memory; the parser passes over the rest
_TYPES: dict[str, Any] = {
    **dict.fromkeys(("int", "integer", "long"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: {"true": True, "1": True, "false": False, "0": False}[text.lower()],
}


def root_and_graph(text: str) -> tuple[Element, Element]:
    """Tags lose their namespaces, which differ between versions and between programs."""
    if "<!ENTITY" in text or "<!ATTLIST" in text:
        raise InputError(
            "XML that defines entities or attribute lists is refused, since they can expand "
            "without limit"
        )
    content = _COMMENT.sub(b"", text.encode(), count=_MOST_COMMENTS)
    content = re.sub(rb"\A\s*+<\?xml[^>]*+>", b"", content)
    _check(content)
    root = fromstring(content)
    for element in root.iter():
        if "}" in element.tag:
            element.tag = element.tag.partition("}")[2]
    if len(graphs := list(root.iter("graph"))) > 1:
        raise InputError("it holds several graphs, or nested ones; save one alone")
    if not graphs:
        raise Malformed("it holds no graph")
    return root, graphs[0]


def _check(content: bytes) -> None:
    """Refuse what we can before the tree is built, which takes ten times the memory of the text."""
    nodes, edges = (
        sum(content.count(f"<{tag}{gap}".encode()) for gap in " \t\n") for tag in ("node", "edge")
    )
    within_limits(nodes, edges)
    if content.count(b"<") - content.count(b"</") > _MAX_ELEMENTS:
        raise InputError(f"the limit is {_MAX_ELEMENTS:,} XML elements; save it as an edge list")
    if _LONG_TAG.search(content):
        raise InputError(f"the limit for an XML tag with its text is {_MAX_TAG:,} bytes")
    try:
        expat.ParserCreate(namespace_separator="}").Parse(content, True)
    except expat.ExpatError as error:
        raise Malformed(f"its XML is broken or cut short: {error}") from None
    if not (nodes or edges or re.search(rb":(node|edge)\s", content)):
        raise Malformed("it holds no graph with a node or an edge")


def typed(text: str, kind: str | None) -> Any:
    """A value stays text if its type is not known or does not suit it, since it may not matter."""
    with suppress(KeyError, ValueError):
        return _TYPES[kind or ""](text)
    return text
