"""From reStructuredText to a tree that the template sets. No text is ever run as Typst code."""

from typing import Any
from xml.etree import ElementTree

from docutils.core import publish_parts
from docutils.utils import SystemMessage

from nested_resetting.errors import InputError

Tree = str | dict[str, Any]

_SETTINGS = {"math_output": "MathML", "halt_level": 2, "report_level": 5, "_disable_config": True}
_ENTITIES = '<!DOCTYPE div [<!ENTITY ApplyFunction ""><!ENTITY nbsp "&#160;">]>'
_TEXT = {"div", "p", "em", "strong", "span", "sub", "sup", "a", "cite", "code"}
_MATHS = {"math", "mrow", "mstyle", "mi", "mn", "mo", "mtext", "mspace"}
_MATHS |= {"msub", "msup", "msubsup", "munder", "mover", "munderover", "mfrac", "msqrt"}


def parsed(text: str, where: str) -> Tree:
    """The tree of a text. Docutils reads it as for the HTML report, and turns LaTeX into MathML."""
    try:
        html = publish_parts(text, writer="html5", settings_overrides=_SETTINGS)["body"]
    except SystemMessage as error:
        raise InputError(f"{where} is not valid reStructuredText: {error}") from None
    return _tree(ElementTree.fromstring(f"{_ENTITIES}<div>{html}</div>"), where)


def _tree(element: ElementTree.Element, where: str) -> Tree:
    tag = element.tag.rpartition("}")[2]
    if tag not in _TEXT | _MATHS:
        raise InputError(
            f"{where} has markup (<{tag}>) that a summary cannot set; "
            "it takes paragraphs with emphasis, literals and formulas"
        )
    parts: list[Tree] = [element.text or ""]
    for child in element:
        parts += [_tree(child, where), child.tail or ""]
    if tag == "div" or (tag in _MATHS and len(element)):  # white space there is only layout
        parts = parts[1::2]
    parts = [part.replace("\n", " ") if isinstance(part, str) else part for part in parts]
    return {"tag": tag, "parts": parts, "attributes": element.attrib}
