r"""The file quotes.tex, from which a manuscript takes a study's numbers and captions.

It defines \quoted{STUDY}{NAME} and \quotedcaption{STUDY}{FIGURE}, and loads no package, so it may
be read in the preamble or after it.
"""

import math
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from docutils.utils.math.unichar2tex import uni2tex_table

from nested_resetting.errors import InputError, shown
from nested_resetting.measurement.estimate import Estimate
from nested_resetting.measurement.rounding import PLAIN_POWERS, with_error
from nested_resetting.summarising.formulas import Tree

_HEAD = r"""% nested-resetting writes this file, with the numbers and captions of the study STUDY.
% Use them as \quoted{STUDY}{NAME} and \quotedcaption{STUDY}{FIGURE}.
\protected\gdef\quoted#1#2{\nestedresettinglookup{value}{#1}{#2}}%
\protected\gdef\quotedcaption#1#2{\nestedresettinglookup{caption}{#1}{#2}}%
\gdef\nestedresettinglookup#1#2#3{%
  \ifcsname nested-resetting:#1:\detokenize{#2:#3}\endcsname
    \csname nested-resetting:#1:\detokenize{#2:#3}\expandafter\endcsname
  \else
    \PackageError{nested-resetting}{The study \detokenize{#2} has no #1 named \detokenize{#3}}%
      {Check the name, and that you have input the quotes.tex of that study.}%
  \fi}%
\gdef\nestedresettingdefine#1#2#3{%
  \expandafter\gdef\csname nested-resetting:#1:\detokenize{#2:#3}\endcsname}%
"""
_FAILED = r"""% A claim of this study fails, so its numbers are not fit to be quoted.
\PackageError{nested-resetting}{Claims of the study \detokenize{STUDY} fail: \detokenize{IDS}}%
  {Read the file claims.md beside this one. Mend the study or the claim, and run the study again.}%
"""
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.,=+/-]*( [A-Za-z0-9_.,=+/-]+)*")
_DIGITS = 6  # of a number that has no error

_ESCAPED = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "\N{NO-BREAK SPACE}": "~",
    "\N{LATIN SMALL LETTER H WITH STROKE}": r"\ensuremath{\hbar}",
}
_SMALL = {
    r"\textsuperscript": str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ", "+\N{MINUS SIGN}0123456789n"),
    r"\textsubscript": str.maketrans("₊₋₀₁₂₃₄₅₆₇₈₉ₙ", "+\N{MINUS SIGN}0123456789n"),
}
_FIRST_SYMBOL = 0x370  # the characters below it are Latin, and LaTeX knows them as text
_STYLES = {
    "emphasis": r"\emph",
    "title_reference": r"\emph",
    "strong": r"\textbf",
    "literal": r"\texttt",
    "subscript": r"\textsubscript",
    "superscript": r"\textsuperscript",
}


def quotes_file(
    study: str, values: Any, captions: Mapping[str, Tree], failed: Sequence[str] = ()
) -> str:
    """The text of quotes.tex. `values` is what the study's function `quotes` has returned.

    If claims have `failed`, the file stops LaTeX with an error that names them.
    """
    if not isinstance(values, Mapping):
        raise InputError(f"quotes must return a dict of values by name, got {shown(values)}")
    entries = [("value", _checked(name), _value(name, each)) for name, each in values.items()]
    entries += [("caption", name, _rich(tree).strip()) for name, tree in captions.items()]
    ids = re.sub(r"[^A-Za-z0-9_., -]", "?", ", ".join(failed))
    head = (_FAILED * bool(failed) + _HEAD).replace("STUDY", study).replace("{IDS}", f"{{{ids}}}")
    return head + "".join(
        f"\\nestedresettingdefine{{{kind}}}{{{study}}}{{{name}}}{{{text}}}%\n"
        for kind, name, text in entries
        if text and _NAME.fullmatch(name)
    )


def _checked(name: object) -> str:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise InputError(
            "a quoted value's name must be text that begins with an English letter or a digit, "
            f"and has only those, single spaces and _.,=+/-; got {shown(name)}"
        )
    return name


def _value(name: str, value: Any) -> str:
    """A value in a form that is right both in the text and in a formula."""
    if isinstance(value, str):
        return rf"\relax\ifmmode\expandafter\mbox\fi{{{_text(value)}}}"
    given: tuple[Any, Any] = (
        (value.value, value.error) if isinstance(value, Estimate) else (value, 0)
    )
    number, error = (each.item() if getattr(each, "size", 0) == 1 else each for each in given)
    is_real = {type(number), type(error)} <= {int, float}
    if is_real and math.isfinite(number) and 0 <= error < math.inf:
        return rf"\ensuremath{{{_with_error(number, error) if error else _number(number)}}}"
    if is_real and math.isnan(error):
        raise InputError(
            f"the quoted value {name!r} has no error bar that can be trusted, since its error is "
            "NaN. If a jackknife gave that, the log of the job that made the table says why"
        )
    got = f"the value {shown(number)} and the error {shown(error)}"
    raise InputError(
        f"the quoted value {name!r} must be text, one finite number, or an Estimate of one such "
        "number with a finite error of 0 or more; got "
        + (got if isinstance(value, Estimate) else shown(value))
    )


def _number(value: float) -> str:
    if isinstance(value, int):
        return str(value)
    rounded = Decimal(f"{value:.{_DIGITS}g}").normalize()
    if not rounded or rounded.adjusted() in PLAIN_POWERS:
        return _written(rounded)
    return rf"{_written(rounded.scaleb(-rounded.adjusted()))} \times 10^{{{rounded.adjusted()}}}"


def _with_error(value: float, error: float) -> str:
    digits, _, power = with_error(value, error).replace("±", r"\pm").partition("e")
    return rf"{digits} \times 10^{{{int(power)}}}" if power else digits


def _written(number: Decimal) -> str:
    return f"{number or abs(number):f}"  # 0 has no sign


def _text(text: str) -> str:
    """Text that LaTeX sets as it stands, on one line."""
    escaped = "".join(map(_character, re.sub(r"[\0- \x7f-\x9f]+", " ", text)))
    return re.sub(r"([-',])(?=\1)", r"\1{\\kern0pt}", escaped)  # -- would become a dash


def _character(sign: str) -> str:
    for command, lowered in _SMALL.items():
        if ord(sign) in lowered:
            return f"{command}{{{_character(sign.translate(lowered))}}}"
    if ord(sign) >= _FIRST_SYMBOL and ord(sign) in uni2tex_table:
        return rf"\ensuremath{{{uni2tex_table[ord(sign)].strip()}}}"
    return _ESCAPED.get(sign, sign)


def _rich(tree: Tree) -> str:
    """A caption as a single paragraph, since LaTeX's captions may have no more."""
    if isinstance(tree, str):
        return _text(tree).replace(r"-{\kern0pt}", "-")  # the summary makes -- a dash too
    if "latex" in tree["attributes"]:
        formula = re.sub(r"\\bm(?![A-Za-z])", r"\\boldsymbol", tree["attributes"]["latex"])
        formula = formula.replace(r"\mathscr", r"\mathcal")  # which needs no further package
        signs = (sign if sign.isascii() else uni2tex_table.get(ord(sign), sign) for sign in formula)
        return rf"\({''.join(signs)}\)"
    body = (" " if tree["tag"] == "document" else "").join(map(_rich, tree["parts"]))
    return f"{_STYLES[tree['tag']]}{{{body}}}" if tree["tag"] in _STYLES else body
