"""The JSON Schema of the configuration, and what it says of one key."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from nested_resetting.kinds import FAMILIES
from nested_resetting.pipeline.catalogue import SCHEMA_FILE, our_studies
from nested_resetting.pipeline.configuration.config_files import Key
from nested_resetting.pipeline.configuration.kind_rules import rule_for_kinds

Rule = dict[str, Any]  # the part of the schema for one value


@cache
def schema() -> Rule:
    """The schema of all settings: the shared ones, those of our studies, and those of each kind."""
    whole = _read(Path(__file__).with_name("schema.yaml"))
    sections, definitions = whole["properties"], whole["$defs"]
    for study in our_studies():
        if (path := study.folder / SCHEMA_FILE).exists():
            own = _read(path)
            sections |= own["properties"]
            definitions |= own.get("$defs", {})
    sections["studies"] = sections.pop("studies")  # the user's studies come last
    definitions |= {family: rule_for_kinds(family, definitions[family]) for family in FAMILIES}
    return whole


def _read(path: Path) -> Rule:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return dict(yaml.load(path.read_text(encoding="utf-8"), loader))


def resolved(rule: Rule) -> Rule:
    """The rule, merged with the definition that its `$ref` names."""
    if "$ref" not in rule:
        return rule
    base = resolved(schema()["$defs"][rule["$ref"].rpartition("/")[2]])
    return base | {word: value for word, value in rule.items() if word != "$ref"}


def member(rule: Rule, name: object) -> Rule:
    """The rule for a key of a mapping, or for a place in a list. It is empty for an unknown key."""
    if isinstance(name, int) and "items" in rule:
        return resolved(rule["items"])
    return resolved(rule.get("properties", {}).get(name) or rule.get("additionalProperties") or {})


def kind_of(value: object) -> str | None:
    """The `kind` of a source, a motion or a clock, in lower case, or None if it names none."""
    kind = value.get("kind") if isinstance(value, dict) else value
    return None if kind is None else str(kind).strip().casefold()


def for_value(rule: Rule, value: object) -> Rule:
    """The rule as it applies to this value. If the value has a kind, that kind's keys are added."""
    for case in rule.get("allOf", ()):
        if case["if"]["properties"]["kind"]["const"] == kind_of(value):
            return rule | {"properties": rule["properties"] | case["then"]["properties"]}
    return rule


def entries_of(
    values: dict[str, Any], rule: Rule, at: Key = ()
) -> Iterator[tuple[Key, dict[str, Any], Rule]]:
    """Yield every setting at any depth, as its key, the mapping that holds it, and its rule."""
    for name, value in values.items():
        key, inner = (*at, name), member(rule, name)
        yield key, values, inner
        if isinstance(value, dict):
            yield from entries_of(value, inner, key)


def own_type(rule: Rule) -> str | None:
    """The type that a value is converted to, which is the first type that its rule lists."""
    types = rule.get("type")
    return types[0] if isinstance(types, list) else types


def largest(section: str, key: str) -> float:
    """The largest value that a key may have, or the most entries if the key holds a list."""
    rule = member(member(schema(), section), key)
    return float(rule.get("maximum") or rule["maxItems"])
