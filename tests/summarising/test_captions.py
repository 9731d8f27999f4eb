"""A caption is set as LaTeX would set its formulas, or else it is refused."""

import json
import shutil

import pytest
import typst
from docutils.utils.math import latex2mathml, tex2unichar

from nested_resetting.errors import InputError
from nested_resetting.summarising.document import TEMPLATES
from nested_resetting.summarising.formulas import mathml
from nested_resetting.summarising.markup import parsed


def shape(tree):
    """The structure of a formula in one line, such as "msup(x 2)"."""
    if isinstance(tree, str):
        return tree
    inner = " ".join(map(shape, tree["parts"]))
    return inner if tree["tag"] in ("math", "mi", "mn", "mo") else f"{tree['tag']}({inner})"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\frac12 x", "mfrac(1 2) x"),
        (r"\bm{r} y", "\N{MATHEMATICAL BOLD ITALIC SMALL R} y"),
        (r"\boldsymbol{1}", "\N{MATHEMATICAL BOLD DIGIT ONE}"),
        (r"D_{\rm eff} t", "msub(D eff) t"),
        (r"\overline{x}_n", "msub(mover(x _) n)"),
        (r"\overline{x}_n^2", "msubsup(mover(x _) n 2)"),
        (r"\underline{x}^2", "msup(munder(x _) 2)"),
        (r"\sum_a^b", "munderover(\N{N-ARY SUMMATION} a b)"),
        (r"\frac{\big(a\big)}{b}", "mfrac(mrow(( a )) b)"),
        (r"f'^2", "msup(f mrow(\N{PRIME} 2))"),
        (r"\text{at 12 K}", "mtext(at 12 K)"),
    ],
)
def test_a_formula_has_the_structure_that_latex_gives_it(formula, expected):
    assert shape(mathml(formula)) == expected


def elements_of(caption, folder):
    """What Typst makes of a caption, in its own words."""
    for template in TEMPLATES:
        shutil.copy(template, folder)
    (folder / "tree.json").write_text(json.dumps(parsed(caption, "it")))
    code = '#import "markup.typ": rich\n#let it = rich(json("tree.json"))\n#it #metadata(repr(it))'
    (folder / "one.typ").write_text(code)
    return typst.query(str(folder / "one.typ"), "metadata", "value", ignore_system_fonts=True)


@pytest.mark.parametrize(
    ("formula", "element", "never"),
    [
        (r"\binom{n}{k}", "binom(", "frac("),
        (r"\overline{x^2}", "overline(", "accent("),
        (r"\widehat{ab}", "accent(", "attach("),
        (r"\sqrt[3]{x}", "root(index: ", "attach("),
        (r"\left( \frac{a}{b} \right)", "lr(", "binom("),
        (r"\begin{pmatrix} a & b \\ c & d \end{pmatrix}", "mat(", "frac("),
    ],
)
def test_typst_gets_the_right_element(formula, element, never, tmp_path):
    found = elements_of(f":math:`{formula}`", tmp_path)
    assert element in found and never not in found


def test_every_symbol_and_accent_that_is_accepted_can_be_set(tmp_path):
    tables = (tex2unichar.mathalpha, tex2unichar.mathrel, tex2unichar.mathop, tex2unichar.mathbin)
    tables += (latex2mathml.accents, latex2mathml.over, latex2mathml.under, latex2mathml.spaces)
    names = [name for table in tables for name in table if name.isalpha()]
    caption = " ".join(f":math:`\\{name}{{x}}_1`\n" for name in names).replace("\n ", "\n")
    assert len(names) > 300 and elements_of(caption, tmp_path)


@pytest.mark.parametrize("start", ["(a) The mean.", "a) One", "A. Einstein", "1. Two", "(iv) Four"])
def test_a_paragraph_may_begin_as_a_list_would(start):
    tree = parsed(f"{start}\n\n{start}\n(b) More.", "it")
    assert shape(tree) == f"document(paragraph({start}) paragraph({start} (b) More.))"


@pytest.mark.parametrize(
    ("caption", "cause"),
    [
        (r"The angle $\alpha$.", r"\\alpha stands outside a formula"),
        ("Against |x|.", "not valid reStructuredText.*:math:"),
        ("The rate $r_n$.", r"write \$r_n\$ as :math:`r_n`"),
        (r":math:`10^-3`", r"write \^\{-3\}"),
        (r":math:`\mathbb{1}`", "only capital letters"),
        (r":math:`x_a^2_b`", "only one _"),
        ("- a list", "bullet list"),
        ("A title\n=======\n\nText.", "section"),
        (r":math:`10^12`", r"write \^\{12\}"),
        (r":math:`\frac{a}{b`", "each { needs its }"),
        (r":math:`a} {b`", "each { needs its }"),
        (r":math:`\left( a`", r"needs its \\right"),
        (r":math:`\frac{a}`", "cannot be set"),
        (r":math:`a \\ b`", "cannot be set"),
        (r":math:`\SI{1}{m}`", r"Unknown LaTeX command .\\SI"),
        (r":math:`\text{\AA}`", "no commands"),
        (r":math:`\overset{a}{b}_1`", "no index"),
        (r":math:`\boxed{a}`", "menclose"),
    ],
)
def test_what_cannot_be_set_is_refused_with_its_place_and_cause(caption, cause):
    with pytest.raises(InputError, match=rf"own\.rst.*{cause}"):
        parsed(caption, "own.rst")


@pytest.mark.parametrize("caption", ["From $5 to $6.", r"In \$r\$.", "``$HOME/$x$``", "US$, A$"])
def test_dollar_signs_around_no_formula_are_text(caption):
    assert shape(parsed(caption, "it")).count("$") == caption.count("$")
