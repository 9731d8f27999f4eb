"""Convert settings as users type them to the types of the schema, and fill in its defaults.

This module does not validate. A value that cannot be converted is left as it is, and the validator
then refuses it.
"""

import math
import re
from decimal import Decimal
from numbers import Integral, Real
from os import PathLike, fspath
from typing import Any

from nested_resetting.errors import SettingError, shown
from nested_resetting.pipeline.configuration.config_files import Key
from nested_resetting.pipeline.configuration.from_yaml import (
    FLAGS,
    NUMBER,
    RANGE,
    Text,
    WithDecimalCommas,
)
from nested_resetting.pipeline.configuration.schema import (
    Rule,
    for_value,
    kind_of,
    member,
    own_type,
)

_WITH_COMMA = re.compile(r"[+-]?[\d.]*,[\d,. ]*\d([eE][+-]?\d+)?")
_NOT_FINITE = {".inf": math.inf, "+.inf": math.inf, "-.inf": -math.inf, ".nan": math.nan}
ANYTHING: Rule = {"description": "Any value. Bare text that reads as a number or a flag is one."}
ANY_NUMBER: Rule = {"type": "number"}  # which may be infinite


def normalised(value: Any, rule: Rule, key: Key = ()) -> Any:
    kind = own_type(rule)
    if rule == ANYTHING:
        return as_found(value, key)
    if rule == ANY_NUMBER and re.fullmatch(r"(?i)[+-]?\.?inf|\.?nan", str(value)):
        return float(str(value).replace(".", ""))
    if isinstance(value, PathLike):
        value = fspath(value)
    if kind == "object":
        value = _written_out(value, rule)
    if isinstance(value, dict):
        return _mapping(value, for_value(rule, value), key)
    if kind == "array":
        return _list(value, rule, key)
    if kind in ("number", "integer"):
        return _number(value, kind, key)
    if kind == "boolean":
        return (FLAGS | {"1": True, "0": False}).get(str(value).strip().casefold(), value)
    if "enum" in rule and isinstance(value, str):
        return value.strip().casefold()
    if isinstance(value, list | tuple):
        return [normalised(each, {}, key) for each in value]
    return str(value) if isinstance(value, str) else value


def as_found(value: Any, key: Key = ()) -> Any:
    """Convert a value for which the schema gives no type.

    Text without quotes becomes a number or a flag if it looks like one. A whole number becomes an
    int, unless it is written with a decimal point and no exponent.
    """
    if isinstance(value, dict):
        found = {as_key(name): as_found(each, key) for name, each in value.items()}
        if len(found) < len(value):
            raise SettingError(key, f"two of the keys {shown(list(value))} are the same number")
        return found
    if isinstance(value, list | tuple):
        _refuse_decimal_commas(value, key)
        return [as_found(each, key) for each in value]
    if not isinstance(value, str) or isinstance(value, Text):
        return str(value) if isinstance(value, Text) else value
    if re.fullmatch(r"[+-]?\d{20,4000}", value):
        return int(value)
    if NUMBER.fullmatch(value):
        has_point = "." in value and "e" not in value.casefold()
        return _number(value, "number" if has_point else "integer", key)
    return (FLAGS | _NOT_FINITE).get(value.casefold(), str(value))


def as_key(name: Any) -> Any:
    """Convert the key of a mapping. The keys of {on: 1.0, off: 2.0} are words, and not flags."""
    is_word = isinstance(name, str) and name.casefold() in ("yes", "no", "on", "off")
    return str(name) if is_word else name if isinstance(name, tuple) else as_found(name)


def _refuse_decimal_commas(value: object, key: Key) -> None:
    if isinstance(value, WithDecimalCommas):
        raise SettingError(
            key,
            "the list seems to have decimal commas. Write decimal points, or else put a space "
            f"after every comma if you mean the {len(value)} numbers {', '.join(value)}",
        )


def _written_out(value: Any, rule: Rule) -> Any:
    """Expand a short form into a mapping: an empty section, or a bare kind or file name."""
    if "x-short-for" not in rule:
        return {} if value is None else value
    given = value if isinstance(value, dict) else {rule["x-short-for"]: value}
    if usual := member(rule, "kind").get("default"):
        given = given | {"kind": kind_of(given) or usual}
    if "weights" in for_value(rule, given).get("properties", {}):  # they are equal by default
        given = {"weights": [1] * len(_listed(given.get("positions")))} | given
    return given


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
    kind = own_type(member(rule, 0))
    if kind != "integer" or key[0] == "studies":  # there, the type is only that of a default
        _refuse_decimal_commas(value, key)
    for item in _listed(value):
        span = RANGE.fullmatch(str(item).strip()) if rule.get("uniqueItems") else None
        if not span or (isinstance(item, Text) and kind not in ("integer", "number")):
            items.append(normalised(item, member(rule, 0), key))
            continue
        numbers = range(int(span[1]), int(span[2]) + 1)
        if not numbers:
            raise SettingError(key, f"the range {shown(item)} runs backwards")
        # One item too many is enough for the validator to refuse the list.
        enough = numbers[: rule["maxItems"] + 1]
        items += map(float if kind == "number" else int, enough)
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
    if not NUMBER.fullmatch(text):
        return text if text == "auto" else str(value)
    exact = Decimal(text)
    if kind == "integer" and abs(exact) < 2**64 and exact == int(exact):
        return int(exact)
    if not math.isfinite(float(exact)):
        raise SettingError(key, f"must be a finite number, but {value} is beyond the range of one")
    return float(exact) + 0.0  # adding 0.0 turns -0.0 into 0.0


def _listed(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | range) else [value]
