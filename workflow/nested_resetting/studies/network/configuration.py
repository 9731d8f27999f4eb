"""Where the networks' results lie, and what their settings need beyond their schema."""

import re
import unicodedata
from collections import Counter
from os import PathLike, fspath
from pathlib import PurePath
from typing import Any

from nested_resetting.errors import SettingError, shown
from nested_resetting.measurement.sizes import check_job_count

PLACE = "networks"
_OPTIONAL = ("columns", "diffusion", "source", "resets_per_particle")


def expand(given: dict[str, Any]) -> None:
    """Name each network of a list after its file, and drop the optional keys that are empty."""
    entries = given.get("networks")
    entries = fspath(entries) if isinstance(entries, PathLike) else entries
    if isinstance(entries, dict):
        given["networks"] = {name: _without_empty_keys(entry) for name, entry in entries.items()}
    elif entries is not None:
        paths = list(entries) if isinstance(entries, list | tuple) else [entries]
        given["networks"] = _named_after_their_files(paths)


def complete(settings: dict[str, Any]) -> None:
    """Fill in each network's missing keys from the sections `model` and `simulation`."""
    model, simulation, entries = settings["model"], settings["simulation"], settings["networks"]
    check_job_count(len(simulation["seeds"]), len(simulation["chain_lengths"]) + len(entries))
    folders = Counter(name.casefold() for name in entries)
    for name, entry in entries.items():
        if folders[name.casefold()] > 1:
            raise SettingError(("networks",), f"two networks would be named {name!r}")
        entry.setdefault("diffusion", model["diffusion"])
        entry.setdefault("resets_per_particle", simulation["resets_per_particle"])
        entry.setdefault("source", model["source"])
        if str(entry["weight"]).casefold() in ("none", "null", "false"):
            entry["weight"] = None


def _without_empty_keys(entry: Any) -> Any:
    if not isinstance(entry, dict):
        return entry
    return {key: value for key, value in entry.items() if value is not None or key not in _OPTIONAL}


def _named_after_their_files(paths: list[Any]) -> dict[str, str]:
    named: dict[str, str] = {}
    for path in paths:
        if not isinstance(path, str):
            raise SettingError(("networks",), f"a list holds file names, got {shown(path)}")
        stem = PurePath(path.removesuffix(".gz")).stem
        letters = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
        name = re.sub(r"[^\w-]+", "_", letters).strip("_-")[:100] or "network"
        if name in named:
            cause = f"two networks would be named {name!r}; write them as 'name: file'"
            raise SettingError(("networks",), cause)
        named[name] = path
    return named
