"""Read YAML with our own rules for numbers and flags, since YAML's misread 1e6, 010 and no.

A value that fits one of those rules keeps its spelling until `as_typed` knows the type of its
setting. So `007` and `NO` can be a number and a flag in one setting, and the names of nodes in
another.
"""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice
from typing import Any

import yaml
from yaml.constructor import ConstructorError, SafeConstructor

from nested_resetting.errors import InputError

_DIGITS = r"\d+(_\d+)*"
NUMBER = re.compile(rf"[+-]?({_DIGITS}(\.({_DIGITS})?)?|\.{_DIGITS})([eE][+-]?\d{{1,3}})?\Z")
RANGE = re.compile(r"(\d{1,19})\s*\.\.\s*(\d{1,19})\Z")
FLAGS = dict.fromkeys(("true", "yes", "on"), True) | dict.fromkeys(("false", "no", "off"), False)
_FLAG_OR_NOT_FINITE = re.compile(rf"(?i)({'|'.join(FLAGS)}|[+-]?\.inf|\.nan)\Z")

_YAML = "tag:yaml.org,2002:"
_MAX_VALUES, _MAX_DEPTH = 200_000, 10  # aliases can make a small file hold very many values
# Characters that look like a space, but are none to YAML. Text from a web page often has them.
_FALSE_SPACE = r"([\u00a0\u2000-\u200b\u202f\u205f\u3000])"
_IN_THE_SYNTAX = re.compile(rf"(?:[ -]*|[^#]*?[:,]){_FALSE_SPACE}")
_AFTER_A_KEY = re.compile(rf"\w+:{_FALSE_SPACE}")
_MAYBE_WITH_COMMA = re.compile(r"[+-]?(\d+,\d+|[\d.]+)([eE][+-]?\d+)?")


class Written(str):
    """A key or a value as it is spelt in a file, on this `line`."""

    line: int


class Text(Written):
    """A word, or anything in quotes. It stays text, unless its setting is known to be a number."""


class WithDecimalCommas(list[Any]):
    """A list such as [0,5, 1,25]. YAML reads four numbers there, but two may have been meant."""


def add_our_rules(resolver: Any) -> None:
    """Tell a loader or a dumper which spellings may stand for something other than text."""
    for pattern in (NUMBER, RANGE, _FLAG_OR_NOT_FINITE):
        resolver.add_implicit_resolver("!written", pattern, None)


def loaded(name: str, text: str) -> Any:
    """The value of this YAML text. `name` tells a message where the text stands."""
    try:
        value = yaml.load(text, _Loader)
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise InputError(f"{name}{_explained(error, text)}") from None
    for count, depth in enumerate(islice(_depths(value), _MAX_VALUES + 1)):
        if count == _MAX_VALUES or depth > _MAX_DEPTH:
            raise InputError(
                f"{name}: the limit is {_MAX_VALUES:,} values, {_MAX_DEPTH} levels deep"
            )
    return value


class _Loader(SafeConstructor, yaml.BaseLoader):
    """PyYAML's safe loader, without its rules for the types of bare values."""

    def __init__(self, text: str) -> None:
        yaml.BaseLoader.__init__(self, text)
        self.text = text

    def written(self, node: Any) -> Written:
        value = (Written if node.tag == "!written" else Text)(self.construct_scalar(node))
        value.line, start = node.start_mark.line + 1, node.start_mark
        if not self.text[start.index - start.column : start.index].strip():
            self.check_space(node)
        return value

    def mapping(self, node: Any) -> dict[Any, Any]:
        """A key may replace one that `<<` has brought in, but may not be written twice."""
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise _fault(key, "a key must be a word")
            if key.value in seen:
                raise _fault(key, f"the key {key.value} is repeated")
            seen.add(key.value)
            self.check_space(key)
            if key.tag == f"{_YAML}null":  # as a key, `null` is a word
                key.tag = f"{_YAML}str"
        return self.construct_mapping(node, deep=True)

    def sequence(self, node: Any) -> list[Any]:
        """A list has decimal commas if it reads as such numbers, parted by a comma and a space."""
        items = self.construct_sequence(node, deep=True)
        if not node.flow_style or len(items) < 3:
            return items
        inside = self.text[node.value[0].start_mark.index : node.value[-1].end_mark.index]
        numbers = re.split(r"\s*,\s+|\s+,", inside)
        is_mixed = len(numbers) < len(items) and re.search(r", +\S|\S +,", inside)
        has_commas = is_mixed and all(map(_MAYBE_WITH_COMMA.fullmatch, numbers))
        return WithDecimalCommas(items) if has_commas else items

    def check_space(self, node: yaml.Node) -> None:
        """Refuse `key: value` with a false space, which YAML reads as one word."""
        if found := _AFTER_A_KEY.match(self.text, node.start_mark.index, node.end_mark.index):
            raise _fault(node, _invisible(found[1]))


add_our_rules(_Loader)
_Loader.add_implicit_resolver(f"{_YAML}null", re.compile(r"(|~|null|Null|NULL)\Z"), None)
_Loader.add_implicit_resolver(f"{_YAML}merge", re.compile(r"<<\Z"), None)
_Loader.add_constructor("!written", _Loader.written)
_Loader.add_constructor(f"{_YAML}str", _Loader.written)
_Loader.add_constructor(f"{_YAML}map", _Loader.mapping)
_Loader.add_constructor(f"{_YAML}seq", _Loader.sequence)


def _depths(value: Any, depth: int = 0) -> Iterator[int]:
    """Yield how deep each value within this one lies."""
    yield depth
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _depths(each, depth + 1)


def _fault(node: yaml.Node, cause: str) -> ConstructorError:
    return ConstructorError(problem=cause, problem_mark=node.start_mark)


def _explained(error: Exception, text: str) -> str:
    """The line and the cause of an error, as they follow the file's name in a message."""
    if isinstance(error, yaml.reader.ReaderError):
        return f", line {1 + text.count(chr(10), 0, error.position)}: an unprintable character"
    if not isinstance(error, yaml.MarkedYAMLError) or not (mark := error.problem_mark):
        return ": nested too deeply" if isinstance(error, RecursionError) else f": {error}"
    if isinstance(error, ConstructorError):
        return f", line {mark.line + 1}: {error.problem}"
    if re.match(r"[^#]*\t", text.split("\n")[mark.line]):
        return f", line {mark.line + 1}: a tab; YAML takes spaces only"
    # YAML may notice a false space only on a later line.
    for number, line in reversed(list(enumerate(text.split("\n")[: mark.line + 1], 1))):
        if found := _IN_THE_SYNTAX.match(line):
            return f", line {number}: {_invisible(found[1])}"
    start = error.context_mark
    opened = f", {error.context} from line {start.line + 1}" if start else ""
    return f", line {mark.line + 1}: {error.problem}{opened}"


def _invisible(character: str) -> str:
    name = f"U+{ord(character):04X}, {unicodedata.name(character).lower()}"
    return f"an invisible character ({name}); type a plain space instead"
