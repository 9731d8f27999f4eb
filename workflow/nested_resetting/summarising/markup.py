"""Turn reStructuredText into a tree that the template typesets. No text is run as Typst code.

The planning of jobs checks the users' captions with this module. It needs only Docutils, which
every Snakemake brings.
"""

import re
from pathlib import Path

from docutils import nodes
from docutils.core import publish_doctree
from docutils.utils import SystemMessage

from nested_resetting.errors import InputError
from nested_resetting.summarising.formulas import Tree, mathml

_SETTINGS = {"halt_level": 2, "report_level": 5, "warning_stream": False}
_SETTINGS |= {"doctitle_xform": False, "_disable_config": True}
_BLOCKS = {"document", "paragraph"}
_INLINE = {"emphasis", "strong", "literal", "subscript", "superscript", "title_reference"}
_INLINE |= {"inline", "reference", "target"}
_UNSEEN = {"comment", "substitution_definition", "system_message"}
_IN_DOLLARS = re.compile(r"(?<![\0\w])\$([^$\s](?:[^$]*[^$\s\0])?)\$(?!\d)")
_LIKE_AN_ITEM = re.compile(
    r"(\A\s*?|\n[ \t]*\n)^(?=\(?(?:\d+|[a-z#]|[ivxlcdm]+)[.)]\s)", re.I | re.M
)


def text_of(caption: Path) -> str:
    """The text of a caption's file. A figure need not have one."""
    try:
        return caption.read_text(encoding="utf-8-sig") if caption.is_file() else ""
    except UnicodeDecodeError:
        raise InputError(f"{caption} must be saved with the encoding UTF-8") from None


def without_numbered_lists(text: str) -> str:
    """The text with an invisible sign before each paragraph that begins as "(a) The mean" does."""
    return _LIKE_AN_ITEM.sub(r"\1\\ ", text)


def parsed(text: str, where: str) -> Tree:
    """The tree of a text. Each formula has its MathML, and its LaTeX among the attributes."""
    try:
        return _tree(publish_doctree(without_numbered_lists(text), settings_overrides=_SETTINGS))
    except SystemMessage as error:
        cause = re.sub(r"^<string>:(\d*):? \(\w+/\d\)", r"line \1:", str(error))
        raise InputError(
            f"{where} is not valid reStructuredText, in {cause} Write a formula as :math:`|x|`, "
            "and as :math:`n`\\ th if a letter follows it. Put a backslash before any other | * ` "
            "or _ that is meant as it stands"
        ) from None
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _tree(node: nodes.Node) -> Tree:
    if isinstance(node, nodes.Text):
        if lost := re.search("\0([A-Za-z]+)", str(node)):  # Docutils has made the backslash a null
            raise InputError(
                f"\\{lost[1]} stands outside a formula. Write mathematics as :math:`\\alpha`, and "
                "add commands for text, such as \\cite, in the manuscript"
            )
        is_literal = isinstance(node.parent, nodes.literal)
        if not is_literal and (found := _IN_DOLLARS.search(str(node))):
            raise InputError(
                f"write {found[0]} as :math:`{found[1]}`, or put a backslash before each dollar "
                "sign that is meant as it stands"
            )
        return node.astext().replace("\n", " ")
    if node.tagname in ("math", "math_block"):
        formula = " ".join(node.astext().split())
        return {"tag": node.tagname, "parts": [mathml(formula)], "attributes": {"latex": formula}}
    if node.tagname not in _BLOCKS | _INLINE:
        raise InputError(
            f"a summary cannot set a {node.tagname.replace('_', ' ')}. It takes paragraphs that "
            "are not indented, with emphasis, literals and formulas"
        )
    parts = [_tree(child) for child in node.children if child.tagname not in _UNSEEN]
    return {"tag": node.tagname, "parts": parts, "attributes": {}}
