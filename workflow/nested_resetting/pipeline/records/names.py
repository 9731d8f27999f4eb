"""The files that the strings of a user's code or settings may name.

Python announces the files that it opens, but compiled readers such as h5py and other programs do
not, and neither does a test of whether a file exists. Nearly always, though, the file's name stands
in a string. So each string counts as a path, and the parts that are computed count as `*`: the
code f"data/{year}.h5" uses data/*.h5. This errs towards running a job again.
"""

import ast
import os
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from nested_resetting.calls import is_model

_COMPUTED = re.compile(r"\{[^{}]*\}|%[\d.]*[sdifg]|\?|\*+")
_WORD = re.compile(r"[\w./~*+-]+")
_SUFFIX = re.compile(r"\.[A-Za-z]\w*$")
_SEEN = re.compile(r"open|(np|numpy)\.save\w*|.*\.savefig")
_DEPTH = 4  # of folders that are put together from several strings


def in_code(source: bytes) -> tuple[set[str], set[str]]:
    """The strings of some Python code, and the top-level modules that it imports."""
    strings, modules = set(), set()
    waiting: list[ast.AST] = []
    with suppress(SyntaxError, ValueError):  # Python reports that when it runs the code
        waiting.append(ast.parse(source))
    while waiting:
        match node := waiting.pop():
            case ast.Constant(str(text)):
                strings.add(text)
            case ast.JoinedStr() | ast.BinOp(op=ast.Add()):
                parts = list(_parts_of(node))
                texts = (part.value if isinstance(part, ast.Constant) else "*" for part in parts)
                strings.add("".join(map(str, texts)))
                waiting += [part for part in parts if not isinstance(part, ast.Constant)]
            case ast.Import(names):
                modules |= {each.name.partition(".")[0] for each in names}
            case ast.ImportFrom(str(module), _, 0):
                modules.add(module.partition(".")[0])
            case ast.Expr(ast.Constant()):  # a docstring
                pass
            case ast.Call(function, [_, *more]) if _is_seen(node):
                waiting += [function, *more, *node.keywords]
            case ast.Dict(keys, values):  # the key of {"data": x} is no folder
                waiting += [*values, *(key for key in keys if key and not _is_word(key))]
            case ast.Subscript(value, key):
                waiting += [value] if _is_word(key) else [value, key]
            case _:
                waiting += ast.iter_child_nodes(node)
    return strings, modules


def _is_word(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and str(node.value).isidentifier()


def _parts_of(node: ast.AST) -> Iterator[ast.AST]:
    """The parts of a text that is put together, as in f"{a}.h5" or in a + ".h5"."""
    match node:
        case ast.JoinedStr(parts):
            yield from parts
        case ast.BinOp(left, ast.Add(), right):
            yield from (*_parts_of(left), *_parts_of(right))
        case _:
            yield node


def _is_seen(call: ast.Call) -> bool:
    """Whether the call is Python's `open`, or writes, as `np.save` and h5py.File(a, "w") do."""
    modes = [*call.args[1:2], *(each.value for each in call.keywords if each.arg == "mode")]
    if (function := ast.unparse(call.func)).rpartition(".")[2] == "File":
        return any(isinstance(each, ast.Constant) and each.value in ("w", "x") for each in modes)
    is_text = isinstance(call.args[0], ast.Constant | ast.JoinedStr)
    return is_text and bool(_SEEN.fullmatch(function))


def in_settings(value: Any) -> Iterator[str]:
    """The strings within some settings."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict) and not is_model(value):
        keys = (key for key in value if not str(key).isidentifier())
        yield from in_settings([*keys, *value.values()])
    elif isinstance(value, list | tuple):
        for each in value:
            yield from in_settings(each)


def in_text(text: str) -> set[str]:
    """The words of a command that could be paths."""
    return set(_WORD.findall(text))


def files_in_text(text: str) -> set[str]:
    """The words of a program or a data file that could be the names of files."""
    return set(filter(_SUFFIX.search, in_text(text)))


@dataclass
class Names:
    """The names in all strings so far, and the folders among them, in which the others may lie."""

    names: frozenset[str] = frozenset()
    folders: frozenset[str] = frozenset()

    def add(self, strings: Iterable[str], places: Collection[str]) -> set[str]:
        """Take in more strings, which start from these places, and give the further paths.

        A path that is missing is among them, since the code may have looked for it in vain.
        """
        new = {name for text in strings for name in _names_in(text)}
        self.names |= new
        paths = _within(places, {name for name in new if " " not in name})  # that is no sentence
        inner = _within({*places, *self.folders}, new)
        around = _within(places, {os.path.dirname(name) for name in new if os.sep in name})
        for _ in range(_DEPTH):
            paths |= {path for path in inner if _SUFFIX.search(path) or os.path.exists(path)}
            folders = set(filter(os.path.isdir, (paths | around) - self.folders))
            self.folders |= folders
            inner = _within(folders, self.names)
        return paths


def _within(folders: Iterable[str], names: Collection[str]) -> set[str]:
    return {os.path.normpath(os.path.join(folder, name)) for folder in folders for name in names}


def without_uri(text: str) -> str:
    """The path in a URI such as file:a.db?mode=ro. Any other text stays as it is."""
    return unquote(text[5:].partition("?")[0]) if text.startswith("file:") else text


def _names_in(text: str) -> Iterator[str]:
    text = _COMPUTED.sub("*", without_uri(text))
    text = os.path.expanduser(text.removeprefix("*/")) if text.isprintable() else ""
    if _SUFFIX.fullmatch(text):  # as in name + ".h5"
        yield f"*{text}"
    if "*" in text and not _SUFFIX.search(text):  # only its folder is known
        text = os.path.dirname(text.partition("*")[0])
    if text.strip("/") and len(text) < 250:
        yield text
