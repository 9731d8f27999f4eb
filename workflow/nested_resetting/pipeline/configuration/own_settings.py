"""The settings that a study declares in its settings.yaml."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from nested_resetting.errors import InputError, SettingError
from nested_resetting.kinds import FAMILIES, kinds_of
from nested_resetting.pipeline.catalogue import SETTINGS_FILE, Study
from nested_resetting.pipeline.configuration.as_typed import ANY_NUMBER, ANYTHING, as_found, as_key
from nested_resetting.pipeline.configuration.config_files import Layer, read_layer
from nested_resetting.pipeline.configuration.layers import origin
from nested_resetting.pipeline.configuration.scans import MAX_POINTS
from nested_resetting.pipeline.configuration.schema import Rule, kind_of, member, resolved

_LARGEST_WHOLE = 2**63 - 1


def declared_by(studies: Iterable[Study]) -> list[Layer]:
    """The defaults of each study that has any, as the lowest layers of the configuration."""
    layers = []
    for study in studies:
        if (file := study.folder / SETTINGS_FILE).exists():
            own = read_layer(file)
            for name in own.values:
                if not (name.isidentifier() and name.isascii()):
                    raise InputError(
                        f"{origin((name,), [own])}: the name of a setting may have "
                        f"letters, digits and underscores, got {name!r}"
                    )
            layers.append(Layer(own.name, own.folder, {"studies": {study.name: own.values}}))
    return layers


def rule_for_studies(declared: Iterable[Layer]) -> Rule:
    """The schema of the section `studies`. Each setting has the type of its default."""
    studies = {}
    for name, defaults in (each for layer in declared for each in layer.values["studies"].items()):
        own = {key: _rule_for(key, value) for key, value in defaults.items() if key != "scan"}
        scan = _with_keys({key: _list_of(rule) for key, rule in own.items()})
        studies[name] = _with_keys(own | {"scan": scan | {"default": {}}})
    return _with_keys(studies) | {"default": {}}


def section_of(study: Study, settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """The settings of one study.

    They stand under `studies.NAME`. A built-in study may have a top-level section NAME instead.
    """
    on_top = settings.get(study.name, {}) if study.declared else {}
    return settings["studies"].get(study.name, on_top)


def _rule_for(name: str, default: Any) -> Rule:
    if name == "source" and isinstance(default, dict) and "kind" in default:
        return {"$ref": "#/$defs/source"}
    # Only our kinds of motion, clock and jump are checked against the schema. A study may also
    # have a kind of its own, which its code interprets.
    if name in ("motion", "clock", "jump") and isinstance(default, dict):
        ours = {"$ref": f"#/$defs/{name}"}
        if kind_of(default) in member(resolved(ours), "kind")["enum"]:
            return ours
    if name in FAMILIES and isinstance(default, str) and default in kinds_of(name):
        return ANYTHING  # a bare kind, as in `clock: poisson`, may give way to one with parameters
    if isinstance(default, dict):
        has_words = all(isinstance(as_key(key), str) for key in default)
        has_fixed_keys = default and has_words and "kind" not in default
        keys = {key: _rule_for(key, value) for key, value in default.items()}
        return _with_keys(keys) if has_fixed_keys else ANYTHING
    if isinstance(default, list):
        kinds = set(map(_type_of, default))
        kind = float if kinds == {int, float} else kinds.pop() if len(kinds) == 1 else None
        return {"type": "array", "items": _BY_TYPE.get(kind, ANYTHING)}
    return _BY_TYPE.get(_type_of(default), ANYTHING)


def _type_of(default: Any) -> type | None:
    with suppress(SettingError):  # the fault is reported later, with its key
        return type(as_found(default))
    return None


_BY_TYPE: dict[type | None, Rule] = {
    bool: {"type": "boolean"},
    int: {"type": "integer", "minimum": -_LARGEST_WHOLE, "maximum": _LARGEST_WHOLE},
    float: ANY_NUMBER,
    str: {"type": "string"},
}


def _with_keys(rules: Mapping[str, Rule]) -> Rule:
    return {"type": "object", "additionalProperties": False, "properties": rules}


def _list_of(rule: Rule) -> Rule:
    limits = {"minItems": 1, "maxItems": MAX_POINTS, "uniqueItems": True}
    return {"type": "array", "items": rule, **limits}
