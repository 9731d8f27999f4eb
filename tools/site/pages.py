"""A Sphinx extension that adds the menu to the README, and the docstrings to the reference."""

import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from pygments.lexers import PythonLexer, TextLexer

_MODULES = [f"nested_resetting{end}" for end in ("", ".exact", ".simulation", ".study")]
# The other methods of the public classes may change.
_MEMBERS = {
    "Network": "chain, from_file, from_graph, from_csv",
    "Estimate": "to_pandas",
    "Run": "density, moment, variance, excess_kurtosis, covariance, correlation, "
    "covariance_matrix, correlation_matrix, jackknife",
}
_ROW = re.compile(r"^\| (?:\*\*(.+?)\*\* )?\| \[(.+?)\]\((.+?)\.(?:md|ipynb)\) \|", re.MULTILINE)


def _menu(readme: str) -> str:
    """The README's table of pages, as one table of contents for each of its groups."""
    groups: list[str] = []
    for group, title, page in _ROW.findall(readme):
        if group:
            groups.append(f"```{{toctree}}\n:hidden:\n:caption: {group}\n\n")
        groups[-1] += f"{title} <{page}>\n"
    return "".join(f"\n{group}```\n" for group in groups)


def _public() -> dict[str, tuple[str, Any]]:
    """Each public function and class, with the first module that offers it."""
    found: dict[str, tuple[str, Any]] = {}
    for module in map(import_module, _MODULES):
        for name in module.__all__:
            if callable(value := getattr(module, name)):
                found.setdefault(name, (module.__name__, value))
    return found


def _reference() -> Iterator[str]:
    for module in _MODULES:
        yield f"\n## `{module}`\n\n```{{eval-rst}}\n"
        for name, (home, value) in _public().items():
            if home == module:
                kind = "class" if inspect.isclass(value) else "function"
                yield f".. auto{kind}:: {module}.{name}\n"
                yield f"   :members: {_MEMBERS[name]}\n\n" if name in _MEMBERS else "\n"
        yield "```\n"


def _with_links(page: str) -> str:
    """The page with each public name that begins a row of a table linked to its docstring."""
    homes = {name: home for name, (home, _) in _public().items()}

    def link(code: re.Match[str]) -> str:
        home = homes.get(code[1].partition(".")[0])
        return f"{{py:obj}}`{code[1]} <{home}.{code[1]}>`" if home else code[0]

    return re.sub(r"(?m)^\| `[^|]*", lambda cell: re.sub(r"`([\w.]+)`", link, cell[0]), page)


def _complete(app: Any, name: str, source: list[str]) -> None:
    if name == app.config.root_doc:
        source[0] += _menu(source[0])
    elif name == "docs/reference":
        source[0] += "".join(_reference())
    elif name in ("docs/python", "docs/study-reference"):
        source[0] = _with_links(source[0])


def _keep_bars(app: Any, what: str, name: str, value: Any, options: Any, lines: list[str]) -> None:
    """In a docstring, |x| is an absolute value, and not a substitution of reStructuredText."""
    lines[:] = [re.sub(r"\|(\w+)\|", r"\\|\1\\|", line) for line in lines]


def setup(app: Any) -> None:
    app.connect("source-read", _complete)
    app.connect("autodoc-process-docstring", _keep_bars)
    app.add_lexer("snakemake", PythonLexer)
    app.add_lexer("csv", TextLexer)
