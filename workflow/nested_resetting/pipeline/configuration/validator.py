"""Turn the errors of the schema validator into messages that say what to type instead."""

import math
from collections import Counter
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from nested_resetting.errors import SettingError, shown, suggestion
from nested_resetting.pipeline.configuration.as_typed import normalised
from nested_resetting.pipeline.configuration.config_files import Key
from nested_resetting.pipeline.configuration.schema import (
    Rule,
    for_value,
    member,
    own_type,
    resolved,
    schema,
)


def validate(settings: dict[str, Any], whole: Rule) -> None:
    """Raise a `SettingError` for one fault of the settings, if they have any.

    A misspelt key is reported first, since it may be the cause of the other faults.
    """
    errors = Draft202012Validator(whole).iter_errors(settings)
    if error := min(errors, key=lambda each: not _is_about_a_key(each), default=None):
        raise _explained(error, settings, whole)


def checked(value: Any, rule: Rule, key: Key) -> Any:
    """Convert and validate one value by a rule of its own. A fault is reported under `key`."""
    wrapped = value = normalised(value, resolved(rule), key)
    for name in reversed(key):
        wrapped, rule = {name: wrapped}, {"properties": {name: rule}}
    validate(wrapped, rule | {"$defs": schema()["$defs"]})
    return value


def _is_about_a_key(error: ValidationError) -> bool:
    return error.validator == "additionalProperties" or "propertyNames" in error.schema_path


def _explained(error: ValidationError, settings: dict[str, Any], whole: Rule) -> SettingError:
    path, value = error.absolute_path, error.instance
    key = tuple(part for part in path if isinstance(part, str))
    rule: Rule = whole
    given: Any = settings
    for part in path:
        rule, given = for_value(member(rule, part), given[part]), given[part]
    allowed: Any = error.validator_value
    if error.validator == "additionalProperties":
        stranger = next(name for name in given if name not in rule["properties"])
        return SettingError((*key, stranger), f"unknown key{_about_a_key(stranger, rule, key)}")
    if _is_about_a_key(error) and "title" in rule.get("propertyNames", {}):
        name = rule["propertyNames"]["title"]
        cause = f"{name} may have letters, digits, _ and -, got {shown(value)}"
    elif _is_about_a_key(error):
        cause = f"a {given['kind']} {key[-1]} has no key {shown(value)}{_hint(str(value), allowed)}"
    elif error.validator == "required":
        owner = f"a {given['kind']} {key[-1]}" if "kind" in given else "this setting"
        cause = f"{owner} needs the key {next(name for name in allowed if name not in given)!r}"
    else:
        cause = _about_the_value(str(error.validator), value, rule, key)
    return SettingError(key, cause)


def _about_the_value(keyword: str, value: Any, rule: Rule, key: Key) -> str:
    kind = own_type(rule)
    if kind == "boolean":
        return f"must be true or false, got {shown(value)}"
    if keyword == "enum":
        words = [word for word in rule["enum"] if word]
        hint = suggestion(str(value), words) or f"; the choices are {', '.join(words)}"
        return f"unknown {key[-1]} {shown(value)}{hint}"
    if keyword == "uniqueItems":
        return f"the list has {Counter(map(str, value)).most_common(1)[0][0]} more than once"
    if keyword == "maxProperties":
        return f"there may be at most {rule[keyword]} entries, got {len(value):,}"
    if keyword == "minProperties":
        return f"this setting needs {' or '.join(rule.get('properties', ['at least one entry']))}"
    if keyword == "maxItems":
        return f"the list may have at most {rule[keyword]:,} entries, got {shown(value)}"
    if keyword == "minItems":
        return (
            f"the list needs {rule[keyword]} entries, got {shown(value)}"
            if value
            else "the list must not be empty"
        )
    is_too_large = isinstance(value, int | float) and abs(value) >= 2**63
    if kind == "integer" and key[0] == "studies" and not is_too_large:
        hint = "to allow fractions, write the default with a decimal point"
        return f"must be a whole number, as its default is, got {shown(value)} ({hint})"
    if kind == "integer":
        span = f"from {rule['minimum']} to {rule['maximum']:,}"
        return f"must be a whole number {span}, got {shown(value)}"
    if kind == "number":
        return _about_a_number(value, rule)
    wanted = {"object": "keys and values", "array": "a list", "string": "text"}[str(kind)]
    return f"expected {wanted}, got {shown(value)}"


def _about_a_number(value: Any, rule: Rule) -> str:
    if "maximum" not in rule:
        return f"must be a number, as its default is, got {shown(value)}"
    if not isinstance(value, float) or not math.isfinite(value):
        return f"must be a finite number, got {shown(value)}"
    if "exclusiveMinimum" in rule:
        span = f"above {rule['exclusiveMinimum']:g} and at most {rule['maximum']:g}"
        return f"must be {span}, got {value:.15g}"
    if value <= 0 < rule["minimum"]:
        return f"must be positive, got {value:g}"
    return f"must be from {rule['minimum']:g} to {rule['maximum']:g}, got {value:.15g}"


def _about_a_key(name: str, rule: Rule, key: Key) -> str:
    """A hint for the unknown key `name`, which was found in the section `key`."""
    if key == ("studies",) and not suggestion(name, rule["properties"]):
        return f"; there is no study with the file studies/{name}/settings.yaml"
    if key[:1] == ("studies",) or len(key) > 2:
        return _hint(name, list(rule["properties"]))
    sections = schema()["properties"]
    homes = [home for home, section in sections.items() if name in section.get("properties", {})]
    return f"; it belongs under {homes[0]!r}" if homes else _hint(name, list(rule["properties"]))


def _hint(name: str, known: list[str]) -> str:
    if ":" in name:
        return "; put a space after the colon"
    if name[:1].isdigit():
        return "; is that the rest of a number with a decimal comma?"
    if "." in name:
        return "; write a section's keys as section={key: value}"
    return suggestion(name, known) or f"; the keys here are {', '.join(known)}"
