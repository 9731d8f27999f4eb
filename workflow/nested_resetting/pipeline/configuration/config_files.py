"""The layers of the configuration: its files, and the values on the command line."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nested_resetting.errors import InputError
from nested_resetting.pipeline.configuration.from_yaml import loaded
from nested_resetting.text import decoded, read_bytes

Key = tuple[str, ...]

MAX_BYTES = 1_000_000
CONFIG_FILES, CONFIG_VALUES = ("--configfile", "--configfiles"), ("--config", "-C")  # the options


@dataclass
class Layer:
    """The settings from one file, or from the command line."""

    name: str
    folder: str  # from which its paths start
    values: dict[str, Any]


def read_layer(path: Path) -> Layer:
    name = str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
    values = loaded(name, decoded(name, read_bytes(path, MAX_BYTES)))
    if not isinstance(values, dict | None):
        raise InputError(f"{name}, line 1: expected lines of the form 'key: value'")
    return Layer(name, str(path.absolute().parent), values or {})


def option_layer(entry: str) -> Layer:
    """The layer of settings for one `key=value` that follows --config."""
    key, equals, text = entry.partition("=")
    if not equals:
        raise InputError(f"--config takes key=value, got {entry!r}; put -- before targets")
    return Layer("--config", str(Path.cwd()), {key: loaded("--config", text)})
