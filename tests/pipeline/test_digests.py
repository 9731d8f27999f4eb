"""A digest of code follows all that the code does, and none of its prose."""

import ast
import re

import pytest

from nested_resetting.pipeline.places import PACKAGE
from nested_resetting.pipeline.records.digests import without_prose

CODE = '''\
"""About the module."""


def f(x):  # a remark
    """About f, with a # in it."""
    return g("# no remark", """
    text""", x)
'''


def meaning(text):
    """The syntax tree, without the statements that are only a string."""
    tree = ast.parse(re.sub(r"^(class .*:\n)(?=\S)", r"\1    0\n", text, flags=re.M))
    for node in ast.walk(tree):
        if isinstance(getattr(node, "body", None), list):
            node.body = [
                each
                for each in node.body
                if not (isinstance(each, ast.Expr) and isinstance(each.value, ast.Constant))
            ]
    return ast.dump(tree)


@pytest.mark.parametrize(
    ("old", "new"),
    [("the module", "it"), ("  # a remark", ""), ("About f", "Of\n\n    f"), ("\n\n\n", "\n")],
)
def test_prose_does_not_count(old, new):
    assert without_prose(CODE.replace(old, new)) == without_prose(CODE)


@pytest.mark.parametrize(
    ("old", "new"),
    [("# no remark", "# other"), ("    text", "text"), (", x)", ", -x)"), ("    return", "return")],
)
def test_code_and_its_strings_count(old, new):
    assert without_prose(CODE.replace(old, new)) != without_prose(CODE)


def test_a_string_that_stands_alone_within_brackets_counts():
    assert without_prose('f(\n    "a"\n)') != without_prose('f(\n    "b"\n)')


def test_the_simulator_means_the_same_without_its_prose():
    for path in PACKAGE.glob("simulation/**/*.py"):
        text = path.read_text()
        assert meaning(without_prose(text)) == meaning(text), path
        assert len(without_prose(text)) < len(text)
