"""What GraphML and GEXF share."""

import re
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element, ParseError, fromstring

from nested_resetting.errors import InputError
from nested_resetting.reading.formats.graph_files import Malformed, within_limits

_MAX_ELEMENTS = 4_000_000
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
    text = re.sub(r"<!--.*?(-->|\Z)", "", text, flags=re.DOTALL)
    text = re.sub(r"\A\s*+<\?xml[^>]*+>", "", text)
    nodes, edges = (sum(text.count(f"<{tag}{gap}") for gap in " \t\n") for tag in ("node", "edge"))
    within_limits(nodes, edges)
    if text.count("<") - text.count("</") > _MAX_ELEMENTS:
        raise InputError(f"the limit is {_MAX_ELEMENTS:,} XML elements; save it as an edge list")
    try:
        root = fromstring(text)
    except ParseError as error:
        raise Malformed(f"its XML is broken or cut short: {error}") from None
    for element in root.iter():
        if "}" in element.tag:
            element.tag = element.tag.partition("}")[2]
    if len(graphs := list(root.iter("graph"))) > 1:
        raise InputError("it holds several graphs, or nested ones; save one alone")
    if not graphs:
        raise Malformed("it holds no graph")
    return root, graphs[0]


def typed(text: str, kind: str | None) -> Any:
    """A value stays text if its type is not known or does not suit it, since it may not matter."""
    with suppress(KeyError, ValueError):
        return _TYPES[kind or ""](text)
    return text
