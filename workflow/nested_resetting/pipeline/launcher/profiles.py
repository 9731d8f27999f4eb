"""Snakemake's profiles, as far as the launcher must know them in order not to override them."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from platformdirs import PlatformDirs

from nested_resetting.pipeline.places import ROOT


def profile_folder(name: str) -> str:
    """The path of a profile of the user's or of ours. Any other name is left for Snakemake to find.

    The path is absolute, so that a script in the profile is still found under --directory.
    """
    bundled = ROOT / "profiles" / name.removeprefix("profiles/")
    places = (str(place.absolute()) for place in (Path(name), bundled))
    return next(filter(_files_of, places), name)


def settings_in(profiles: Iterable[str]) -> dict[str, Any]:
    """The options that these profiles set. Their faults are left for Snakemake to report."""
    settings: dict[str, Any] = {}
    for name in filter(None, profiles):
        for file in _files_of(name):
            with suppress(OSError, ValueError, TypeError, yaml.YAMLError):
                settings |= yaml.safe_load(file.read_text(encoding="utf-8"))
    return settings


def _files_of(name: str) -> list[Path]:
    places = PlatformDirs("snakemake", "snakemake")
    for folder in (Path(), places.user_config_path, places.site_config_path):
        if (profile := folder / name).is_file():
            return [profile]
        if files := [*profile.glob("config*.yaml"), *profile.glob("profile*.yaml")]:
            return sorted(files)
    return []
