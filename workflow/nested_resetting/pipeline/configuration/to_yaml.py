"""Write settings as YAML that `from_yaml` reads back as they were."""

from typing import Any

import yaml

from nested_resetting.pipeline.configuration.from_yaml import add_our_rules
from nested_resetting.pipeline.configuration.layers import MERGE


def as_yaml(settings: dict[str, Any]) -> str:
    """The text of a config file which, if it is read last, gives these settings again."""
    # Only a study's mapping can lack a key that its default has.
    written = ({MERGE: False} if "studies" in settings else {}) | settings
    if simulation := settings.get("simulation"):
        written["simulation"] = {key: _short_form(key, each) for key, each in simulation.items()}
    return yaml.dump(written, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)


def _short_form(key: str, value: Any) -> Any:
    if key == "max_separation" and value is None:
        return "auto"
    if key == "seeds" and 8 < len(value) == value[-1] - value[0] + 1:
        return f"{value[0]}..{value[-1]}"
    return value


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def real(self, value: float) -> yaml.Node:
        """A whole float is written with its decimal point, since 1e16 would be read as an int."""
        if value.is_integer() and abs(value) < 1e20:
            return self.represent_scalar("tag:yaml.org,2002:float", f"{value:.1f}")
        return self.represent_float(value)

    def text(self, value: str) -> yaml.Node:
        """Only double quotes keep every unprintable character."""
        style = None if value.isprintable() else '"'
        return self.represent_scalar("tag:yaml.org,2002:str", value, style)

    def in_brackets(self, items: list[Any]) -> yaml.Node:
        return self.represent_sequence("tag:yaml.org,2002:seq", items, flow_style=True)

    def mapping(self, entries: dict[Any, Any]) -> yaml.Node:
        """A kind, such as a source, stands on one line."""
        return self.represent_mapping("tag:yaml.org,2002:map", entries, "kind" in entries)


add_our_rules(_Dumper)
_Dumper.add_representer(float, _Dumper.real)
_Dumper.add_representer(str, _Dumper.text)
_Dumper.add_representer(list, _Dumper.in_brackets)
_Dumper.add_representer(dict, _Dumper.mapping)
