r"""From a LaTeX formula to MathML, which the summary's template sets.

Docutils makes the MathML. It knows only part of LaTeX, and reads some of that part differently:
for example, it takes the 12 in \frac12 for one argument. So a formula is first rewritten in the
forms that Docutils reads as LaTeX does, and is refused if it has no such form.
"""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from docutils.utils.math.latex2mathml import tex2mathml

from nested_resetting.errors import InputError

Tree = str | dict[str, Any]

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\s+|.", re.DOTALL)
# Patterns for what Docutils lacks or misreads, each with its replacement.
_SAME_AS = {
    r"\\(bm|boldsymbol)(?=\s*\{?\d)": r"\\mathbf",
    r"\\(bm|boldsymbol)(?![A-Za-z])": r"\\mathbfit",
    r"\\dots[bc]?(?![A-Za-z])": r"\\ldots",
    r"\\stackrel(?![A-Za-z])": r"\\overset",
    r"\\text(rm|normal)(?![A-Za-z])": r"\\text",
    r"\\([bB]igg?[lrm]?|middle)(?![A-Za-z])\.?": " ",  # such a bracket keeps its normal size
    r"(?<=\d)\{,\}": r"\\text{,}",
}
_SWITCHES = {rf"\{font}": rf"\math{font}" for font in ("rm", "bf", "it", "sf", "tt", "cal")}
_BEFORE_TEXT = {r"\text", r"\mbox", r"\operatorname", r"\hspace", r"\begin", r"\end"}

_ENTITIES = '<!DOCTYPE math [<!ENTITY ApplyFunction ""><!ENTITY nbsp "&#160;">]>'
# The elements that markup.typ can set, with the number of parts of those that have a fixed one.
_PARTS = dict.fromkeys(("msub", "msup", "munder", "mover", "mfrac", "mroot"), 2)
_PARTS |= {"msubsup": 3, "munderover": 3}
_OTHERS = {"math", "mrow", "mstyle", "msqrt", "mphantom", "mtable", "mtr", "mtd"}
_LEAVES = {"mi", "mn", "mo", "mtext", "mspace"}
_WIDTH = re.compile(r"-?(\d+\.?\d*|\.\d+)(em|pt|mm|cm|in)")


def mathml(formula: str) -> Tree:
    """The formula's tree. A formula that cannot be set as LaTeX would set it is refused."""
    try:
        text = _rewritten(iter(_tokens(formula)))
        try:
            element = ElementTree.fromstring(_ENTITIES + tex2mathml(text))
        except (AttributeError, IndexError, TypeError, ElementTree.ParseError):
            raise ValueError("it is not valid LaTeX for a single line") from None
        return _tree(element)
    except (ValueError, SyntaxError) as error:  # Docutils raises the second before version 0.21
        raise InputError(f"the formula {formula} cannot be set: {error}") from None


def _tokens(formula: str) -> list[str]:
    for pattern, replacement in _SAME_AS.items():
        formula = re.sub(pattern, replacement, formula)
    tokens, depth = _TOKEN.findall(formula), 0
    for token in tokens:
        depth += (token == "{") - (token == "}")
        if depth < 0:
            break
    for left, right in ("{}", (r"\left", r"\right"), (r"\begin", r"\end")):
        if depth or tokens.count(left) != tokens.count(right):
            raise ValueError(f"each {left} needs its {right}")
    if found := re.search(r"(?<!\\)([_^])\s*([-+\d]\d+)", formula):
        sign, digits = found.groups()
        raise ValueError(f"LaTeX would take one sign of {found[0]}; write {sign}{{{digits}}}")
    if found := re.search(r"\\math(bb|cal|scr)\s*(\{[^}]*[^A-Z\s}][^}]*\}|[a-z\d])", formula):
        raise ValueError(f"LaTeX has only capital letters for {found[0]}; try \\mathbf")
    return tokens


def _rewritten(tokens: Iterator[str]) -> str:
    """Rewrite the tokens up to the end of the present group."""
    parts: list[str] = []
    for token in tokens:
        if token == "}":
            break
        if token in _SWITCHES:  # it acts on the rest of the group
            parts.append(f"{_SWITCHES[token]}{{{_rewritten(tokens).strip()}}}")
            break
        if token == "{":
            is_text = bool(parts) and parts[-1] in _BEFORE_TEXT
            parts.append(f"{{{_as_it_stands(tokens) if is_text else _rewritten(tokens)}}}")
        elif token.strip():
            parts.append(token)
    scripts = "".join(part if part in ("_", "^") else "x" for part in parts)
    if found := re.search(r"([_^])x([_^]x)?\1", scripts):
        raise ValueError(f"a symbol may have only one {found[1]}; group the rest in braces")
    # A space ends a command, and makes each digit an argument of its own.
    return "".join(
        f"{part} " if re.fullmatch(r"\\[A-Za-z]+|\d", part) else part
        for part in _with_primes_raised(parts)
    )


def _as_it_stands(tokens: Iterator[str]) -> str:
    text = ""
    while (token := next(tokens)) != "}":
        text += f"{{{_as_it_stands(tokens)}}}" if token == "{" else token
    return text


def _with_primes_raised(parts: list[str]) -> Iterator[str]:
    r"""Write x' as x^{\prime}, and x'^2 as x^{\prime 2}."""
    rest = parts[::-1]
    while rest:
        raised = ""
        while rest[-1:] == ["'"]:
            raised += rest.pop().replace("'", r"\prime ")
        if raised and rest[-1:] == ["^"] and len(rest) > 1:
            rest.pop()
            raised += rest.pop()
        yield f"^{{{raised}}}" if raised else rest.pop()


def _tree(element: ElementTree.Element) -> Tree:
    tag, text = element.tag.rpartition("}")[2], (element.text or "").replace("\n", " ")
    if tag not in {*_PARTS, *_OTHERS, *_LEAVES}:
        raise ValueError(f"a summary cannot show what MathML calls <{tag}>")
    if len(element) != _PARTS.get(tag, len(element)):
        raise ValueError("a command in it lacks an argument")
    if len(text) > 1 and re.search(r"[\\{}]", text):
        raise ValueError(f"the text {text} may have no commands or braces")
    if tag == "mspace" and not _WIDTH.fullmatch(element.get("width", "0em")):
        raise ValueError("the width of a space must be in em, pt, mm, cm or in")
    parts: list[Any] = [text] if tag in _LEAVES else [_tree(child) for child in element]
    if tag == "munderover" and not element[0].tag.endswith("mo"):
        return _with_script_beside(*parts)
    if tag == "msup" and parts[0]["tag"] == "msub" and element[0].tag.endswith("munderover"):
        return _node("msubsup", [*parts[0]["parts"], parts[1]])
    return _node(tag, parts, **element.attrib)


def _with_script_beside(base: Any, below: Any, above: Any) -> Tree:
    r"""Docutils takes the accent and the index of \hat{x}_1 for the two limits of a sum."""
    if "movablelimits" in base["attributes"]:
        return _node("munderover", [base, below, above])
    if below["parts"] in (["_"], ["\N{BOTTOM CURLY BRACKET}"]):
        return _node("msup", [_node("munder", [base, below]), above])
    if above["tag"] == "mo" and above["attributes"]:
        return _node("msub", [_node("mover", [base, above], accent="true"), below])
    raise ValueError("a symbol with something set above or below it can have no index")


def _node(tag: str, parts: list[Any], **attributes: str) -> Tree:
    return {"tag": tag, "parts": parts, "attributes": attributes}
