"""The versions of installed packages, read from their folders of metadata without importing them.

So the planner can also see the packages of a job's conda environment.
"""

import os
import re
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from nested_resetting.pipeline.records.digests import fingerprint

_INSTALLED = re.compile(r"(.*/(?:site|dist)-packages)/([^/]*)")
_METADATA = re.compile(r"([^-]+)-([^-]+).*\.(?:dist|egg)-info")


def place_of(path: str) -> tuple[str, str] | None:
    """The folder of packages in which a file lies, and the name of the file or folder on top."""
    return (found[1], found[2]) if (found := _INSTALLED.match(path)) else None


def own_sites() -> tuple[str, ...]:
    """The folders in which this Python looks for installed packages."""
    return tuple(folder for folder in sys.path if place_of(f"{folder}/") == (folder, ""))


@cache
def version_of(package: str, sites: tuple[str, ...]) -> str:
    """The package's version, or "" if it is not installed in one of these folders.

    A package from a folder or a repository can change and keep its version, so it gains a digest.
    """
    for site in sites:
        if package in _packages_in(site):
            version, folder = _packages_in(site)[package]
            is_direct = (folder / "direct_url.json").exists()
            return f"{version} ({fingerprint(folder / 'RECORD'):.8})" if is_direct else version
    return ""


@cache
def packages_with(site: str, top: str) -> list[str]:
    """The packages that have installed this file or folder. `yaml` gives `pyyaml`, for example."""
    if top in (packages := _packages_in(site)):
        return [top]
    line = re.compile(rf"^{re.escape(top)}([/,]|$)", re.MULTILINE)
    return [name for name, (_, folder) in packages.items() if line.search(_listed_in(folder))]


@cache
def _packages_in(site: str) -> dict[str, tuple[str, Path]]:
    """The version and the folder of metadata of each package, by the package's name."""
    names = sorted(os.listdir(site)) if os.path.isdir(site) else []
    matches = filter(None, map(_METADATA.fullmatch, names))
    return {each[1].lower().replace(".", "_"): (each[2], Path(site, each[0])) for each in matches}


@cache
def _listed_in(folder: Path) -> str:
    for name in ("RECORD", "top_level.txt"):
        with suppress(OSError):
            return (folder / name).read_text(encoding="utf-8", errors="replace")
    return ""
