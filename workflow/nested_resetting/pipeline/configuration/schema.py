"""The JSON Schema of the configuration, and what it says of one key."""

from functools import cache
from typing import Any

import yaml

from nested_resetting.errors import InputError
from nested_resetting.pipeline.configuration.config_files import Key
from nested_resetting.pipeline.places import SCHEMA

Rule = dict[str, Any]  # the part of the schema for one value


class SettingError(InputError):
    """A fault in one setting. The code that has read the files adds the file and the line."""

    def __init__(self, key: Key, cause: str) -> None:
        super().__init__(key, cause)
        self.key, self.cause = key, cause


@cache
def schema() -> Rule:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return dict(yaml.load(SCHEMA.read_text(encoding="utf-8"), loader))


def resolved(rule: Rule) -> Rule:
    """The rule, together with the one that it refers to."""
    if "$ref" not in rule:
        return rule
    base = resolved(schema()["$defs"][rule["$ref"].rpartition("/")[2]])
    return base | {word: value for word, value in rule.items() if word != "$ref"}


def member(rule: Rule, name: object) -> Rule:
    """The rule for a key of a mapping, or for a place in a list. It is empty for an unknown key."""
    if isinstance(name, int) and "items" in rule:
        return resolved(rule["items"])
    return resolved(rule.get("properties", {}).get(name) or rule.get("additionalProperties") or {})


def own_type(rule: Rule) -> str | None:
    """The type that a value is converted to, which is the first type that its rule lists."""
    types = rule.get("type")
    return types[0] if isinstance(types, list) else types


def largest(section: str, key: str) -> float:
    """The largest value that a key may have, or the most entries if the key holds a list."""
    rule = member(member(schema(), section), key)
    return float(rule.get("maximum") or rule["maxItems"])
