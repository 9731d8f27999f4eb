"""config.yaml, then each --configfile, then --config: merged, validated, and faults traced back."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from nested_resetting.machine import called_from
from nested_resetting.settings.plans import Plans
from nested_resetting.settings.reader import Key, Layer, read_layer
from nested_resetting.settings.schema import NetworkSection, Section, Settings
from nested_resetting.settings.values import source_kind, unknown_key_hint
from nested_resetting.validation import InputError, shown


def load_plans(
    files: Iterable[str | Path],
    overrides: Mapping[str, Any] | None = None,
    origin: str = "--config",
) -> Plans:
    layers = [read_layer(Path(file)) for file in files]
    layers.append(Layer(origin, called_from(), dict(overrides or {})))
    merged: dict[str, Any] = {}
    for layer in layers:
        merged = merged_settings(merged, layer.values)
    try:
        settings = Settings.model_validate(merged)
    except ValidationError as error:
        raise InputError(_explained(error.errors(), layers)) from None
    return Plans(settings, lambda path: _located(path, layers))


def merged_settings(
    base: dict[str, Any], overlay: Mapping[str, Any], depth: int = 0
) -> dict[str, Any]:
    """Key by key, but a source of another kind starts afresh. Empty sections change nothing."""
    merged = dict(base)
    for key, value in overlay.items():
        old = merged.get(key)
        if value is None and depth == 0 and key in Settings.model_fields:
            continue
        if key == "networks" and depth == 0 and isinstance(old, dict) and isinstance(value, dict):
            old = {
                name: {"edges": entry} if isinstance(entry, str) else entry
                for name, entry in old.items()
            }
        if key == "source" and depth in (1, 2):
            old = {"kind": old} if isinstance(old, str) else old
            old = old if source_kind(value) in {None, source_kind(old) or "point"} else None
        both = isinstance(old, dict) and isinstance(value, dict)
        merged[key] = merged_settings(old or {}, value, depth + 1) if both else value
    return merged


def _located(path: str, layers: Sequence[Layer]) -> Path:
    """A file is sought beside the configuration that names it, and then in the working folder."""
    wanted = Path(path).expanduser()
    naming = [layer for layer in layers if _mentions(layer.values.get("networks"), path)]
    beside = naming[-1].folder / wanted if naming else wanted
    return beside if beside.exists() or not wanted.exists() else wanted


def _mentions(value: object, text: str) -> bool:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return value == text or any(_mentions(item, text) for item in items)


def _explained(errors: list[ErrorDetails], layers: Sequence[Layer]) -> str:
    """One fault at a time; a misspelt key first, since it may be the cause of the others."""
    error = min(errors, key=lambda each: each["type"] != "extra_forbidden")
    key = tuple(map(str, error["loc"]))
    cause = {
        "extra_forbidden": f"unknown key{_hint(key)}",
        "missing": "this key is needed",
        "model_type": f"expected keys and values, got {shown(error['input'])}",
        "string_type": f"expected a file name, got {shown(error['input'])}",
    }.get(error["type"], error["msg"].removeprefix("Value error, "))
    return f"{_origin(key, layers)}: {'.'.join(key)}: {cause}"


def _hint(key: Key) -> str:
    sections: dict[Key, Any] = {(name,): f.annotation for name, f in Settings.model_fields.items()}
    sections |= {(): Settings, ("networks",): Section}
    known = list(sections.get(key[:-1], NetworkSection).model_fields)
    homes = [
        place[0] for place, section in sections.items() if place and key[-1] in section.model_fields
    ]
    return f"; it belongs under {homes[0]!r}" if homes else unknown_key_hint(key[-1], known)


def _origin(key: Key, layers: Sequence[Layer]) -> str:
    """The last layer that sets the key, or else the section around it."""
    for layer in reversed(layers):
        values: Any = layer.values
        for part in key:
            values = values.get(part, ...) if isinstance(values, dict) else ...
        if values is not ...:
            return f"{layer.name}, line {layer.lines[key]}" if key in layer.lines else layer.name
    return _origin(key[:-1], layers)
