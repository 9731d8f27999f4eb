"""Values as people type them: text for numbers, one item for a list, any case for a kind."""

import re
from collections import Counter
from dataclasses import fields
from decimal import Decimal
from typing import Any

from nested_resetting.model.sources import KINDS, Source
from nested_resetting.validation import InputError, finite, flag, shown, suggestion, whole

_DIGITS = r"\d+(_\d+)*"
_NUMBER = re.compile(rf"[+-]?({_DIGITS}(\.({_DIGITS})?)?|\.{_DIGITS})([eE][+-]?\d{{1,3}})?")
_RANGE = re.compile(r"(\d{1,19})\s*\.\.\s*(\d{1,19})")


def number(name: str, value: object) -> object:
    """Text becomes a number, exactly if it is whole. Anything else is left for a later check."""
    if not isinstance(value, str):
        return value
    text = value.strip().replace("\u2212", "-")
    if _NUMBER.fullmatch(text):
        exact = Decimal(text)
        return int(exact) if abs(exact) < 2**64 and exact == int(exact) else float(exact)
    if re.fullmatch(r"[+-]?[\d.]*,[\d,. ]*\d([eE][+-]?\d+)?", text):
        hint = "write a decimal point and no separators, or a list in [brackets]"
        raise InputError(f"{name} has a comma, in {shown(value)}: {hint}")
    return value


def yes_or_no(name: str, value: object) -> bool:
    words = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
    return flag(name, words.get(str(value).strip().casefold(), number(name, value)))


def listed(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def distinct_wholes(name: str, value: object, low: int, high: int, most: int) -> tuple[int, ...]:
    """A sorted list without repeats, in which 'a..b' stands for all from a to b."""
    numbers: list[int] = []
    for item in listed(value):
        span = _RANGE.fullmatch(item.strip()) if isinstance(item, str) else None
        ends = span.groups() if span else (item, item)
        first, last = (whole(f"each of {name}", number(name, end), low, high) for end in ends)
        if last < first:
            raise InputError(f"{name} has a range that runs backwards, {shown(item)}")
        if len(numbers) + last - first >= most:
            raise InputError(f"{name} may have at most {most:,} entries, got {shown(value)}")
        numbers += range(first, last + 1)
    if not numbers:
        raise InputError(f"{name} must not be empty")
    if repeated := [entry for entry, count in Counter(numbers).items() if count > 1]:
        raise InputError(f"{name} has {repeated[0]} more than once")
    return tuple(sorted(numbers))


def source_kind(value: object) -> str | None:
    """The kind that a source entry names, if it names one."""
    kind = value.get("kind") if isinstance(value, dict) else value
    return None if kind is None else str(kind).strip().casefold()


def source(value: object) -> Source:
    if isinstance(value, Source):
        return value
    given = dict(value) if isinstance(value, dict) else {"kind": value}
    kind = source_kind(given) or "point"
    if kind not in KINDS:
        hint = suggestion(kind, KINDS) or f"; the kinds are {', '.join(KINDS)}"
        raise InputError(f"unknown kind {shown(given['kind'])}{hint}")
    given.pop("kind", None)
    keys = [field.name for field in fields(KINDS[kind])]
    if strangers := [key for key in given if key not in keys]:
        hint = unknown_key_hint(strangers[0], [*keys, "kind"])
        raise InputError(f"a {kind} source has no key {shown(strangers[0])}{hint}")
    given = _source_defaults(kind, given) | given
    if missing := [key for key in keys if key not in given]:
        raise InputError(f"a {kind} source needs the key {missing[0]!r}")
    if kind == "sites":
        return KINDS[kind](**{key: [number(key, v) for v in listed(given[key])] for key in keys})
    return KINDS[kind](**{key: finite(key, number(key, given[key])) for key in keys})


def unknown_key_hint(key: object, known: list[str]) -> str:
    if ":" in str(key):
        return "; put a space after the colon"
    if str(key)[:1].isdigit():
        return "; is that the rest of a number with a decimal comma?"
    return suggestion(str(key), known) or f"; the keys here are {', '.join(known)}"


def _source_defaults(kind: str, given: dict[str, Any]) -> dict[str, Any]:
    if kind == "sites":
        return {"weights": [1] * len(listed(given.get("positions")))}
    return {"point": {"position": 0}, "normal": {"mean": 0}}.get(kind, {})
