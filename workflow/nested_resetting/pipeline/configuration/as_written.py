"""Format settings as a user would write them in config.yaml."""

import json
import math
import re
from typing import Any

import yaml

from nested_resetting.pipeline.configuration.layers import MERGE

_BARE = re.compile(r"(?!(?i:true|false|yes|no|on|off|null|y|n)$)[A-Za-z][A-Za-z0-9_.+-]*")


def as_yaml(settings: dict[str, Any]) -> str:
    """Write the settings as YAML. A mapping within a section gets a line for each of its keys.

    If the text is read as the last layer of a configuration, it gives these settings again.
    """
    lines = []
    if "studies" in settings:  # only there can a mapping lack a key that its default has
        lines.append(f"{MERGE}: false")
    for section, entries in settings.items():
        lines.append(f"{section}:")
        write = _exactly if section == "studies" else _flow
        for key, value in entries.items():
            if isinstance(value, dict) and value and "kind" not in value:
                lines.append(f"  {_text(key)}:")
                lines += [f"    {write(name)}: {write(each)}" for name, each in value.items()]
            else:
                lines.append(f"  {_text(key)}: {_short_form(key, value) or write(value)}")
    return "\n".join(lines) + "\n"


def _short_form(key: str, value: Any) -> str:
    if key == "max_separation" and value is None:
        return "auto"
    if key == "seeds" and isinstance(value, list) and 8 < len(value) == value[-1] - value[0] + 1:
        return f"{value[0]}..{value[-1]}"
    return ""


def _flow(value: Any) -> str:
    """One of our own settings, whose type the schema knows. It may be written for the eye."""
    if isinstance(value, dict):
        keys = sorted(value, key=lambda key: key != "kind")
        return "{" + ", ".join(f"{_flow(key)}: {_flow(value[key])}" for key in keys) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, float) and value >= 1e4 and float(short := f"{value:.1e}") == value:
        return short.replace(".0", "").replace("e+0", "e").replace("e+", "e")
    return _text(value) if isinstance(value, str) else json.dumps(value)


def _exactly(value: Any) -> str:
    """A study's setting. Its keys keep their order, and its type shows in how it is written."""
    if isinstance(value, dict):
        entries = (f"{_exactly(key)}: {_exactly(each)}" for key, each in value.items())
        return f"{{{', '.join(entries)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_exactly, value))}]"
    if isinstance(value, float) and not math.isfinite(value):
        return re.sub("[in].*", r".\g<0>", str(value))
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e20:
        return f"{value:.1f}"
    return _text(value) if isinstance(value, str) else json.dumps(value)


def _text(text: str) -> str:
    if _BARE.fullmatch(text):
        return text
    return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=math.inf).rstrip()
