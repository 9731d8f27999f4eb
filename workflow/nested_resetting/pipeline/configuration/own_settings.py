"""The settings that a study declares in its settings.yaml, and the points of a scan over them."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import product
from typing import Any

from nested_resetting.errors import InputError, SettingError
from nested_resetting.fingerprint import joined
from nested_resetting.pipeline.catalogue import SETTINGS_FILE, Study
from nested_resetting.pipeline.configuration.as_typed import ANY_NUMBER, ANYTHING, as_found, as_key
from nested_resetting.pipeline.configuration.config_files import Layer, read_layer
from nested_resetting.pipeline.configuration.schema import Rule, kind_of, member, resolved

MAX_POINTS = 10_000
_LARGEST_WHOLE = 2**63 - 1
_PLAIN = re.compile(r"[a-z0-9_.-]{1,24}")  # a value that may appear unchanged in a folder's name
_LONGEST_FOLDER = 100


def declared_by(studies: Iterable[Study]) -> list[Layer]:
    """The defaults of each study that has any, as the lowest layers of the configuration."""
    layers = []
    for study in studies:
        if (file := study.folder / SETTINGS_FILE).exists():
            own = read_layer(file)
            for name in own.values:
                if not (name.isidentifier() and name.isascii()):
                    raise InputError(
                        f"{own.name}, line {own.lines[name]}: the name of a setting may have "
                        f"letters, digits and underscores, got {name!r}"
                    )
            lines = {f"studies.{study.name}.{key}": line for key, line in own.lines.items()}
            layers.append(Layer(own.name, own.folder, {"studies": {study.name: own.values}}, lines))
    return layers


def rule_for_studies(declared: Iterable[Layer]) -> Rule:
    """The schema of the section `studies`. Each setting has the type of its default."""
    studies = {}
    for name, defaults in (each for layer in declared for each in layer.values["studies"].items()):
        own = {key: _rule_for(key, value) for key, value in defaults.items() if key != "scan"}
        scan = _with_keys({key: _list_of(rule) for key, rule in own.items()})
        studies[name] = _with_keys(own | {"scan": scan | {"default": {}}})
    return _with_keys(studies) | {"default": {}}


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


def section_of(study: Study, settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """The settings of one study.

    They stand under `studies.NAME`. A built-in study may have a top-level section NAME instead.
    """
    on_top = {} if study.is_users else settings.get(study.name, {})
    return settings["studies"].get(study.name, on_top)


def points(study: str, own: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The settings at each point of the study's scan, by the point's folder within `results`.

    Without a scan there is one point, whose folder is the study's own.
    """
    fixed = {key: value for key, value in own.items() if key != "scan"}
    scanned = [key for key in fixed if key in own.get("scan", {})]
    found = {}
    for values in product(*(own["scan"][key] for key in scanned)):
        varied = dict(zip(scanned, values, strict=True))
        if (folder := f"{study}/{_folder_of(varied)}" if varied else study) in found:
            raise InputError(f"two points of the scan would share the folder results/{folder}")
        found[folder] = fixed | varied
    return found


def _folder_of(varied: Mapping[str, Any]) -> str:
    """The folder name of one point of a scan, such as "length-8_drift-0.5".

    A digest replaces a value with awkward characters, or a name that would be too long.
    """
    name = "_".join(f"{key}-{_word_for(value)}" for key, value in varied.items())
    return name if len(name) <= _LONGEST_FOLDER else f"point-{joined([name])}"


def _word_for(value: Any) -> str:
    # All keys become text first, as in release 0.4, so that its scans keep their folders.
    text = json.dumps(json.loads(json.dumps(value)), sort_keys=True)
    word = value if isinstance(value, str) else text.removesuffix(".0").replace("Infinity", "inf")
    return word if _PLAIN.fullmatch(word) else joined([text])[:8]


def _rule_for(name: str, default: Any) -> Rule:
    if name == "source" and isinstance(default, dict) and "kind" in default:
        return {"$ref": "#/$defs/source"}
    # Only the built-in kinds of motion and clock are checked against the schema. A study may also
    # have a kind of its own, which its code interprets.
    if name in ("motion", "clock") and isinstance(default, dict):
        ours = {"$ref": f"#/$defs/{name}"}
        if kind_of(default) in member(resolved(ours), "kind")["enum"]:
            return ours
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
