"""A Sphinx extension that writes formulas as MathML, which browsers typeset without a script."""

import re
from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

# Browsers would stretch these signs to the height of the line, and put space around them.
_AS_IN_LATEX = r'<mo stretchy="false" lspace="0" rspace="0">\1'


def _write(translator: Any, node: Any) -> None:
    is_block = isinstance(node, nodes.math_block)
    formula = tex2mathml(node.astext(), as_block=is_block)
    formula = re.sub("<mo>([⟨⟩|/])", _AS_IN_LATEX, formula)
    tag = "div" if is_block else "span"
    translator.body.append(f'<{tag} class="formula">{formula}</{tag}>')
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_write, None), (_write, None))
