"""The exact versions of the packages that a run needs, as they are installed here."""

import ast
import json
import sys
import tomllib
from collections.abc import Iterable, Iterator
from importlib.metadata import PackageNotFoundError, distribution, packages_distributions, requires
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from nested_resetting.errors import InputError
from nested_resetting.pipeline.places import ROOT


def pins_for(code: list[Path]) -> list[str]:
    """The lines of requirements.txt: our own dependencies, and all that this code imports."""
    ours = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    own_modules = {
        "nested_resetting",
        *(name for path in code for name in path.with_suffix("").parts),
    }
    imported = {name for path in code for name in _imported_by(path)}
    known, theirs = packages_distributions(), []
    for name in sorted(imported - own_modules - sys.stdlib_module_names):
        theirs += known.get(name, [])
        if name not in known:
            print(
                f"Warning: {name} is not installed here, so the bundle lacks it.", file=sys.stderr
            )
    names = with_dependencies([*ours, *theirs]) - {"nested-resetting"}
    return [_pin(name) for name in sorted(names)]


def with_dependencies(requirements: Iterable[str]) -> set[str]:
    """The names of these installed packages, and of all that they need on this machine."""
    waiting, seen = list(map(Requirement, requirements)), set()
    while waiting:
        wanted = waiting.pop()
        name = canonicalize_name(wanted.name)
        for extra in {extra for extra in ("", *wanted.extras) if (name, extra) not in seen}:
            try:
                needs = map(Requirement, requires(name) or [])
            except PackageNotFoundError:  # conda leaves out some that pip would install
                continue
            seen.add((name, extra))
            waiting += [n for n in needs if not n.marker or n.marker.evaluate({"extra": extra})]
    return {name for name, _ in seen}


def _imported_by(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _pin(name: str) -> str:
    """A package that came from no index is never asked of one, where it may be a stranger's."""
    package = distribution(name)
    origin = json.loads(package.read_text("direct_url.json") or "{}")
    if not origin or (package.read_text("INSTALLER") or "").strip() == "conda":
        return f"{name}=={package.version}"
    if origin["url"].startswith("file:"):
        raise InputError(
            f"the package {name} was installed from this machine's files, so a bundle could not "
            "install it. Install it from an index or a repository, or put its modules beside "
            "your folder studies"
        )
    if repository := origin.get("vcs_info"):
        inner = f"#subdirectory={origin['subdirectory']}" if "subdirectory" in origin else ""
        return f"{name} @ {repository['vcs']}+{origin['url']}@{repository['commit_id']}{inner}"
    return f"{name} @ {origin['url']}"
