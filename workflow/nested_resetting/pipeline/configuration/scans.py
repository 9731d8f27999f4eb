"""A scan over a study's settings: its ranges, its points, and the folder of each point."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from itertools import product
from pathlib import PurePath
from typing import Any

from nested_resetting.errors import InputError, SettingError
from nested_resetting.pipeline.configuration.as_typed import ANYTHING
from nested_resetting.pipeline.configuration.config_files import Key
from nested_resetting.pipeline.configuration.schema import Rule, member, own_type
from nested_resetting.pipeline.configuration.validator import checked
from nested_resetting.pipeline.records.digests import joined
from nested_resetting.plain_data import in_sorted_order

MAX_POINTS = 10_000
_LONGEST_WORD, _LONGEST_FOLDER = 48, 100
_DIGITS = 12  # of each value in a range
_END = {"type": "number", "minimum": -1e300, "maximum": 1e300}
_RANGE: Rule = {
    "type": "object",
    "additionalProperties": False,
    "required": ["from", "to", "points"],
    "properties": {
        "from": _END,
        "to": _END,
        "points": {"type": "number", "minimum": 2, "maximum": MAX_POINTS},
        "spacing": {"enum": ["linear", "log"], "default": "linear"},
    },
}


def expand_ranges(studies: Any, rule: Rule) -> None:
    """Replace each range in the section `studies`, whose schema is `rule`, by its values."""
    for name, own in studies.items() if isinstance(studies, dict) else ():
        scan = own.get("scan") if isinstance(own, dict) else None
        for key, given in scan.items() if isinstance(scan, dict) else ():
            setting = member(member(rule, name), key)
            is_number = own_type(setting) in ("number", "integer")
            if isinstance(given, dict) and (is_number or (setting == ANYTHING and "from" in given)):
                values = _values_in(given, own_type(setting), ("studies", name, "scan", key))
                own["scan"] = own["scan"] | {key: values}


def _values_in(given: dict[str, Any], kind: str | None, key: Key) -> list[Any]:
    """Decimal arithmetic gives the same values on every machine, and 0.3 for 3 times 0.1."""
    span = checked(given, _RANGE, key)
    first, last, steps = Decimal(repr(span["from"])), Decimal(repr(span["to"])), span["points"] - 1
    if steps != int(steps):
        raise SettingError((*key, "points"), f"must be a whole number, got {span['points']:g}")
    shares = [(Decimal(k), Decimal(steps)) for k in range(int(steps) + 1)]
    if span["spacing"] == "linear":
        exact = [first + (last - first) * k / n for k, n in shares]
    elif first * last > 0:
        exact = [first * (last / first) ** (k / n) for k, n in shares]
    else:
        raise SettingError(key, "with the spacing log, the range may not reach or cross 0")
    values = [round(each) if kind == "integer" else float(f"{each:.{_DIGITS}g}") for each in exact]
    if len(set(values)) < len(values):
        what = "whole numbers, as the default is one" if kind == "integer" else f"{_DIGITS} digits"
        raise SettingError(
            key, f"some of the {len(values)} points coincide when they are rounded to {what}"
        )
    return values


def check_scans(settings: Mapping[str, Any], most_jobs: int) -> None:
    """Refuse a scan with too many points or simulations, before the points are listed."""
    seeds = len(settings["simulation"]["seeds"])
    for name, own in settings["studies"].items():
        points = math.prod(len(values) for values in own["scan"].values())
        if points > MAX_POINTS or points * seeds > most_jobs:
            raise SettingError(
                ("studies", name, "scan"),
                f"that makes {points:,} points and {points * seeds:,} simulations; the limits are "
                f"{MAX_POINTS:,} points and {most_jobs:,} simulations",
            )


def points(study: str, own: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The settings at each point of the study's scan, by the point's folder within `results`.

    Without a scan there is one point, whose folder is the study's own.
    """
    fixed = {key: value for key, value in own.items() if key != "scan"}
    scanned = {key: own["scan"][key] for key in fixed if key in own.get("scan", {})}
    words = map(_words_for, scanned.values())
    found = {}
    for values, names in zip(product(*scanned.values()), product(*words), strict=True):
        name = "_".join(f"{key}-{word}" for key, word in sorted(zip(scanned, names, strict=True)))
        name = name if len(name) <= _LONGEST_FOLDER else f"point-{joined([name])}"
        if (folder := f"{study}/{name}" if name else study) in found:
            raise InputError(f"two points of the scan would share the folder results/{folder}")
        found[folder] = fixed | dict(zip(scanned, values, strict=True))
    return found


def _words_for(values: list[Any]) -> list[str]:
    """A word for each value. One that is too long, or would stand for several, gains a digest."""
    letters = ("".join(map(_as_ascii, _spelt(value).casefold())) for value in values)
    words = [re.sub(r"[^a-z0-9.-]+", "_", each).strip("_") for each in letters]
    counts = Counter(words)
    return [
        word
        if 0 < len(word) <= _LONGEST_WORD and counts[word] == 1
        else f"{word[:_LONGEST_WORD]}_{joined([in_sorted_order(value)])[:8]}".lstrip("_")
        for word, value in zip(words, values, strict=True)
    ]


def _spelt(value: Any) -> str:
    if isinstance(value, dict) and isinstance(value.get("data_file"), str):
        return PurePath(value["data_file"]).stem
    if isinstance(value, dict):
        parts = (each if key == "kind" else [key, each] for key, each in value.items())
        return _spelt(list(parts))
    if isinstance(value, list):
        return " ".join(map(_spelt, value))
    return (
        value if isinstance(value, str) else _as_number(in_sorted_order(value)).replace("e+", "e")
    )


def _as_ascii(letter: str) -> str:
    return unicodedata.normalize("NFKD", letter)[0]  # without its accent


def _as_number(text: str) -> str:
    return text.removesuffix(".0").replace("Infinity", "inf")
