"""config.yaml, then each --configfile, then --config: merged, and traced back to their lines."""

from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from nested_resetting.planning.as_typed import source_kind
from nested_resetting.planning.config_files import Key, Layer


def merged(layers: Sequence[Layer]) -> dict[str, Any]:
    return reduce(_overlaid, (layer.values for layer in layers), {})


def origin(key: Key, layers: Sequence[Layer]) -> str:
    """The file and line that last set the key, or else the section around it."""
    for layer in reversed(layers):
        values: Any = layer.values
        for part in key:
            values = values.get(part, ...) if isinstance(values, dict) else ...
        if values is not ...:
            line = layer.lines.get(".".join(key))
            return f"{layer.name}, line {line}" if line else layer.name
    return origin(key[:-1], layers)


def located(path: str, layers: Sequence[Layer]) -> Path:
    """A file is sought beside the configuration that names it, and then in the working folder."""
    wanted = Path(path).expanduser()
    naming = [layer for layer in layers if _mentions(layer.values.get("networks"), path)]
    beside = naming[-1].folder / wanted if naming else wanted
    return (beside if beside.exists() or not wanted.exists() else wanted).absolute()


def _overlaid(base: dict[str, Any], overlay: Mapping[str, Any], depth: int = 0) -> dict[str, Any]:
    """Key by key, but a source of another kind starts afresh. Empty sections change nothing."""
    result = dict(base)
    for key, value in overlay.items():
        old = result.get(key)
        if value is None and depth == 0:
            result[key] = old
            continue
        if key == "networks" and depth == 0 and isinstance(old, dict) and isinstance(value, dict):
            old = {
                name: {"edges": entry} if isinstance(entry, str) else entry
                for name, entry in old.items()
            }
        if key == "source" and depth in (1, 2):
            old = {"kind": old} if isinstance(old, str) else old
            old = old if source_kind(value) in {None, source_kind(old) or "point"} else None
        if isinstance(old, dict) and isinstance(value, dict):
            value = _overlaid(old, value, depth + 1)
        result[key] = value
    return result


def _mentions(value: object, text: str) -> bool:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return value == text or any(_mentions(item, text) for item in items)
