"""Merge the layers of the configuration, and find the file and line that set a key.

The layers are config.yaml, then each --configfile, then --config. Later layers take precedence.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from nested_resetting.errors import SettingError, shown
from nested_resetting.pipeline.configuration.as_typed import normalised
from nested_resetting.pipeline.configuration.config_files import Key, Layer
from nested_resetting.pipeline.configuration.from_yaml import Written
from nested_resetting.pipeline.configuration.schema import Rule, kind_of, member, schema

MERGE = "merge"  # if this is false, each setting of the layer replaces the earlier one whole


def merged(layers: Sequence[Layer]) -> dict[str, Any]:
    """The values of all layers together."""
    values: dict[str, Any] = {}
    for layer in layers:
        merges = normalised(layer.values.get(MERGE, True), member(schema(), MERGE))
        if not isinstance(merges, bool):
            raise SettingError((MERGE,), f"must be true or false, got {shown(merges)}")
        values = _overlaid(values, layer.values, schema(), merges)
    return {key: value for key, value in values.items() if key != MERGE}


def origin(key: Key, layers: Sequence[Layer]) -> str:
    """The file and line that last set the key, or that set its section if no layer has the key."""
    for layer in reversed(layers):
        values: Any = layer.values
        found: Any = None
        for part in key:
            names = values if isinstance(values, dict) else {}
            if (found := next((name for name in names if name == part), None)) is None:
                break
            values = values[found]
        else:
            has_line = isinstance(found, Written) and layer.name != "--config"
            return f"{layer.name}, line {found.line}" if has_line else layer.name
    return origin(key[:-1], layers)


def located(path: str, section: str, layers: Sequence[Layer]) -> Path:
    """The absolute path of a file that this section of the settings names.

    The file is looked for beside the config file that names it, and then in the working folder.
    """
    wanted = Path(path).expanduser()
    naming = [layer for layer in layers if _mentions(layer.values.get(section), path)]
    beside = naming[-1].folder / wanted if naming else wanted
    return (beside if beside.exists() or not wanted.exists() else wanted).absolute()


def _overlaid(
    base: dict[str, Any], overlay: Mapping[str, Any], rule: Rule, merges: bool, at: Key = ()
) -> dict[str, Any]:
    """Merge `overlay` into `base`, key by key. An empty section changes nothing.

    A value of another `kind` replaces the old value whole, and so does one that the schema marks.
    If `overlay` gives every key of a study's setting, the keys take its order.
    """
    result, in_a_study = dict(base), at[:1] == ("studies",) and len(at) > 1
    if in_a_study and len(at) == 2 and isinstance(scan := base.get("scan"), dict):
        # If a later layer gives a scanned setting one value, that setting is no longer scanned.
        result["scan"] = {key: values for key, values in scan.items() if key not in overlay}
    known = {str(key): key for key in base}  # a module's config may have the key 1, and a file "1"
    overlay = {known.get(str(key), key): value for key, value in overlay.items()}
    holds_settings = bool(at) and at != ("studies",)
    for key, value in overlay.items():
        old, inner = result.get(key), member(rule, key)
        if value is None and at in ((), ("studies",)):
            result[key] = old
            continue
        if isinstance(old, str) and "x-short-for" in inner:
            old = {inner["x-short-for"]: old}
        if (key == "source" and len(at) in (1, 2)) or (in_a_study and _has_kind(old)):
            old = {"kind": old} if isinstance(old, str) else old
            old = old if kind_of(value) in {None, kind_of(old) or "point"} else None
        if inner.get("x-replaced-whole") or (holds_settings and not merges):
            old = None
        if isinstance(old, dict) and isinstance(value, dict):
            value = _overlaid(old, value, inner, merges, (*at, key))
        result[key] = value
    is_whole = in_a_study and len(at) > 2 and len(overlay) == len(result)
    return {key: result[key] for key in overlay} if is_whole else result


def _has_kind(value: object) -> bool:
    return isinstance(value, dict) and "kind" in value


def _mentions(value: object, text: str) -> bool:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return value == text or any(_mentions(item, text) for item in items)
