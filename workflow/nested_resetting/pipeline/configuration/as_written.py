"""Format settings as a user would write them in config.yaml."""

import json
import re
from typing import Any

_BARE = re.compile(r"(?!(?i:true|false|yes|no|on|off|null|y|n)$)[A-Za-z][A-Za-z0-9_.+-]*")


def as_yaml(settings: dict[str, Any]) -> str:
    """Write the settings as YAML. A mapping within a section gets a line for each of its keys."""
    lines = []
    for section, entries in settings.items():
        lines.append(f"{section}:")
        for key, value in entries.items():
            if isinstance(value, dict) and value and "kind" not in value:
                lines.append(f"  {_flow(key)}:")
                lines += [f"    {_flow(name)}: {_flow(each)}" for name, each in value.items()]
            else:
                lines.append(f"  {_flow(key)}: {_setting(key, value)}")
    return "\n".join(lines) + "\n"


def _setting(key: str, value: Any) -> str:
    if key == "max_separation" and value is None:
        return "auto"
    if key == "seeds" and len(value) > 8 and value[-1] - value[0] + 1 == len(value):
        return f"{value[0]}..{value[-1]}"
    return _flow(value)


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        keys = sorted(value, key=lambda key: key != "kind")
        return "{" + ", ".join(f"{_flow(key)}: {_flow(value[key])}" for key in keys) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, str):
        return value if _BARE.fullmatch(value) else json.dumps(value, ensure_ascii=False)
    if isinstance(value, float) and value >= 1e4 and float(short := f"{value:.1e}") == value:
        return short.replace(".0", "").replace("e+0", "e").replace("e+", "e")
    return json.dumps(value)
