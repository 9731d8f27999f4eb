"""Read YAML with every value left as text, since YAML's own rules misread 1e6, 010 and no."""

import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from nested_resetting.errors import InputError
from nested_resetting.reading.text import read_text

Key = tuple[str, ...]

MAX_BYTES = 1_000_000
_MAX_VALUES, _MAX_DEPTH = 200_000, 10  # aliases can make a small file hold very many values
_NOTHING = {"", "~", "null", "Null", "NULL"}
# Characters that look like a space, but are none to YAML. Text from a web page often has them.
_FALSE_SPACE = r"([\u00a0\u2000-\u200b\u202f\u205f\u3000])"
_IN_THE_SYNTAX = re.compile(rf"(?:[ -]*|[^#]*?[:,]){_FALSE_SPACE}")
_MAYBE_WITH_COMMA = re.compile(r"[+-]?(\d+,\d+|[\d.]+)([eE][+-]?\d+)?")
_AFTER_A_KEY = re.compile(rf"\w+:{_FALSE_SPACE}")
CONFIG_FILES, CONFIG_VALUES = ("--configfile", "--configfiles"), ("--config", "-C")  # the options


class Quoted(str):
    """Text that stood in quotes. It stays text, unless its setting is known to be a number."""


class WithDecimalCommas(list[Any]):
    """A list such as [0,5, 1,25]. YAML reads four numbers there, but two may have been meant."""


@dataclass
class Layer:
    """The settings from one file, or from the command line, and where each key stands."""

    name: str
    folder: str  # from which its paths start
    values: dict[str, Any]
    lines: dict[str, int] = field(default_factory=dict)  # by dotted key


def read_layer(path: Path) -> Layer:
    layer = Layer(_short(path), str(path.absolute().parent), {})
    values = _parsed(read_text(path, MAX_BYTES), layer)
    if not isinstance(values, dict | None):
        raise InputError(f"{layer.name}, line 1: expected lines of the form 'key: value'")
    layer.values = values or {}
    return layer


def option_layer(entry: str, folder: Path) -> Layer:
    """The layer of settings for one `key=value` that follows --config."""
    key, equals, text = entry.partition("=")
    if not equals:
        raise InputError(f"--config takes key=value, got {entry!r}; put -- before targets")
    value = _parsed(text, Layer("--config", "", {}))
    return Layer("--config", str(folder.absolute()), {key: value})


def _parsed(text: str, layer: Layer) -> Any:
    try:
        root = yaml.compose(text, yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{layer.name}{_syntax_error(error, text)}") from None
    return _Unpacker(layer, text).unpack(root, ()) if root else None


class _Unpacker:
    def __init__(self, layer: Layer, text: str) -> None:
        self.layer, self.text, self.count = layer, text, 0

    def unpack(self, node: yaml.Node, key: Key) -> Any:
        self.count += 1
        if self.count > _MAX_VALUES or len(key) > _MAX_DEPTH:
            raise self.fault(node, f"the limit is {_MAX_VALUES:,} values, {_MAX_DEPTH} levels deep")
        if isinstance(node, yaml.MappingNode):
            return self.mapping(node, key)
        if isinstance(node, yaml.SequenceNode):
            items = [self.unpack(item, (*key, str(k))) for k, item in enumerate(node.value)]
            return WithDecimalCommas(items) if self.has_decimal_commas(node) else items
        start = node.start_mark
        if not self.text[start.index - start.column : start.index].strip():
            self.check_space(node)
        text = self.scalar(node)
        return None if text in _NOTHING and not isinstance(text, Quoted) else text

    def scalar(self, node: Any) -> str:
        is_tagged = self.text.startswith("!!str", node.start_mark.index)
        return Quoted(node.value) if node.style or is_tagged else str(node.value)

    def mapping(self, node: yaml.MappingNode, key: Key) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for name, value in node.value:
            if not isinstance(name, yaml.ScalarNode):
                raise self.fault(name, "a key must be a word")
            self.check_space(name)
            if name.value in values:
                raise self.fault(name, f"the key {'.'.join((*key, name.value))} is repeated")
            self.layer.lines[".".join((*key, name.value))] = name.start_mark.line + 1
            values[self.scalar(name)] = self.unpack(value, (*key, name.value))
        return values

    def check_space(self, node: yaml.Node) -> None:
        """Refuse `key: value` with a false space, which YAML reads as one word."""
        if found := _AFTER_A_KEY.match(self.text, node.start_mark.index, node.end_mark.index):
            raise self.fault(node, _invisible(found[1]))

    def has_decimal_commas(self, node: yaml.SequenceNode) -> bool:
        """Whether the list reads as numbers with decimal commas, which a comma and a space part."""
        if not node.flow_style or len(node.value) < 3:
            return False
        inside = self.text[node.value[0].start_mark.index : node.value[-1].end_mark.index]
        numbers = re.split(r"\s*,\s+|\s+,", inside)
        is_mixed = len(numbers) < len(node.value) and bool(re.search(r", +\S|\S +,", inside))
        return is_mixed and all(map(_MAYBE_WITH_COMMA.fullmatch, numbers))

    def fault(self, node: yaml.Node, cause: str) -> InputError:
        return InputError(f"{self.layer.name}, line {node.start_mark.line + 1}: {cause}")


def _syntax_error(error: Exception, text: str) -> str:
    if isinstance(error, yaml.reader.ReaderError):
        return f", line {1 + text.count(chr(10), 0, error.position)}: an unprintable character"
    if not isinstance(error, yaml.MarkedYAMLError) or not (mark := error.problem_mark):
        return ": nested too deeply"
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


def _short(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
