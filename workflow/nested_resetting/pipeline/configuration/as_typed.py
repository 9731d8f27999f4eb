"""Convert settings as users type them to the types of the schema, and fill in its defaults.

This module does not validate. A value that cannot be converted is left as it is, and the validator
then refuses it.
"""

import re
import unicodedata
from decimal import Decimal
from numbers import Integral, Real
from os import PathLike, fspath
from pathlib import PurePath
from typing import Any

from nested_resetting.errors import shown
from nested_resetting.pipeline.configuration.config_files import Key
from nested_resetting.pipeline.configuration.schema import Rule, SettingError, member, own_type

_DIGITS = r"\d+(_\d+)*"
_NUMBER = re.compile(rf"[+-]?({_DIGITS}(\.({_DIGITS})?)?|\.{_DIGITS})([eE][+-]?\d{{1,3}})?")
_WITH_COMMA = re.compile(r"[+-]?[\d.]*,[\d,. ]*\d([eE][+-]?\d+)?")
_RANGE = re.compile(r"(\d{1,19})\s*\.\.\s*(\d{1,19})")
_FLAGS = dict.fromkeys(("true", "yes", "on", "1"), True)
_FLAGS |= dict.fromkeys(("false", "no", "off", "0"), False)
ANYTHING: Rule = {"description": "Any value. Text that looks like a number or a flag becomes one."}


def normalised(value: Any, rule: Rule, key: Key = ()) -> Any:
    kind = own_type(rule)
    if rule == ANYTHING:
        return as_found(value)
    if isinstance(value, PathLike):
        value = fspath(value)
    if kind == "object":
        value = _written_out(value, rule, key)
    if isinstance(value, dict):
        return _mapping(value, rule, key)
    if kind == "array":
        return _list(value, rule, key)
    if kind in ("number", "integer"):
        return _number(value, kind, key)
    if kind == "boolean":
        return _FLAGS.get(str(value).strip().casefold(), value)
    if "enum" in rule and isinstance(value, str):
        return value.strip().casefold()
    return value


def as_found(value: Any) -> Any:
    """Convert a value for which the schema gives no type.

    Text becomes a number or a flag if it looks like one. A whole number becomes an int, unless it
    is written with a decimal point and no exponent.
    """
    if isinstance(value, dict):
        return {str(name): as_found(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(as_found, value))
    if not isinstance(value, str):
        return value
    if _NUMBER.fullmatch(value):
        has_point = "." in value and "e" not in value.casefold()
        return _number(value, "number" if has_point else "integer", ())
    return {"true": True, "false": False}.get(value.casefold(), value)


def kind_of(value: object) -> str | None:
    """The `kind` of a source, a motion or a clock, in lower case, or None if it names none."""
    kind = value.get("kind") if isinstance(value, dict) else value
    return None if kind is None else str(kind).strip().casefold()


def _written_out(value: Any, rule: Rule, key: Key) -> Any:
    """Expand a short form into a mapping.

    The short forms are an empty section, a bare kind, a bare file name, and a list of files.
    """
    if key == ("networks",) and not isinstance(value, dict | None):
        return _named_after_their_files(_listed(value))
    if len(key) == 2 and key[0] == "networks":
        given = value if isinstance(value, dict) else {"edges": value}
        optional = ("columns", "diffusion", "source", "resets_per_particle")
        return {name: v for name, v in given.items() if v is not None or name not in optional}
    if "enum" in rule.get("properties", {}).get("kind", {}):
        given = value if isinstance(value, dict) else {"kind": value}
        return _source(given) if key[-1] == "source" else given
    return {} if value is None else value


def _mapping(given: dict[Any, Any], rule: Rule, key: Key) -> dict[str, Any]:
    known = {name: member(rule, name) for name in rule.get("properties", {})}
    defaults = {name: each["default"] for name, each in known.items() if "default" in each}
    return {
        str(name): normalised(value, member(rule, str(name)), (*key, str(name)))
        for name, value in (defaults | given).items()
    }


def _list(value: object, rule: Rule, key: Key) -> list[Any]:
    """Convert a list. In a list of distinct numbers, 'a..b' stands for all integers from a to b."""
    items: list[Any] = []
    for item in _listed(value):
        span = _RANGE.fullmatch(str(item).strip()) if rule.get("uniqueItems") else None
        if not span:
            items.append(normalised(item, member(rule, 0), key))
            continue
        numbers = range(int(span[1]), int(span[2]) + 1)
        if not numbers:
            raise SettingError(key, f"the range {shown(item)} runs backwards")
        # One item too many is enough for the validator to refuse the list.
        enough = numbers[: rule["maxItems"] + 1]
        items += map(float if own_type(member(rule, 0)) == "number" else int, enough)
        if len(items) > rule["maxItems"]:
            break
    return items


def _number(value: object, kind: str, key: Key) -> object:
    """Convert a number. Integers are read exactly, since a seed may not fit in a double."""
    if isinstance(value, Real) and not isinstance(value, bool):
        value = str(int(value) if isinstance(value, Integral) else float(value))
    if not isinstance(value, str):
        return value
    text = value.strip().replace("\N{MINUS SIGN}", "-").casefold()
    if _WITH_COMMA.fullmatch(text):
        hint = "write a decimal point and no separators, or a list in [brackets]"
        raise SettingError(key, f"there is a comma, in {shown(value)}: {hint}")
    if not _NUMBER.fullmatch(text):
        return text if text == "auto" else value
    exact = Decimal(text)
    if kind == "integer" and abs(exact) < 2**64 and exact == int(exact):
        return int(exact)
    return float(exact) + 0.0  # adding 0.0 turns -0.0 into 0.0


def _listed(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | range) else [value]


def _source(given: dict[str, Any]) -> dict[str, Any]:
    kind = kind_of(given) or "point"
    defaults: dict[str, Any] = {
        "point": {"position": 0},
        "normal": {"mean": 0},
        "sites": {"weights": [1] * len(_listed(given.get("positions")))},
    }
    return defaults.get(kind, {}) | given | {"kind": kind}


def _named_after_their_files(paths: list[Any]) -> dict[str, str]:
    named: dict[str, str] = {}
    for path in paths:
        if not isinstance(path, str):
            raise SettingError(("networks",), f"a list holds file names, got {shown(path)}")
        stem = PurePath(path.removesuffix(".gz")).stem
        letters = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
        name = re.sub(r"[^\w-]+", "_", letters).strip("_-")[:100] or "network"
        if name in named:
            cause = f"two networks would be named {name!r}; write them as 'name: file'"
            raise SettingError(("networks",), cause)
        named[name] = path
    return named
