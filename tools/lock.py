"""Write both locks from pyproject.toml, and envs/*.yaml from the first.

./run python -m tools.lock [--upgrade]
"""

import re
import subprocess
import sys
from importlib.metadata import requires
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENTS = {
    "simulate": ("numpy", "numba", "h5py", "randompack", "scipy", "proclimits"),
    "analyse": ("numpy", "scipy", "h5py", "networkx", "proclimits"),
    "plot": ("numpy", "matplotlib"),
    "summarise": ("numpy", "docutils", "pyyaml", "typst"),
}
_HEAD = """\
# Written by tools/lock.py. The libraries come from pip, so that the wheels are the lock's.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - conda-ecosystem-user-package-isolation  # or pip would count what is in ~/.local as installed
  - pip
  - pip:
"""


def pins(lock: str = "requirements.lock") -> set[str]:
    """The lock's pins, each with the marker that says for which platforms it holds."""
    return set(re.findall(r"^([\w.-]+==.*) \\$", (ROOT / lock).read_text(), re.MULTILINE))


def environment_file(name: str) -> str:
    """The text of a conda environment, with its packages at the versions of the lock."""
    needed = set().union(*map(_with_dependencies, ENVIRONMENTS[name]))
    lines = (f"      - {pin}\n" for pin in sorted(pins()) if pin.partition("==")[0] in needed)
    return _HEAD + "".join(lines)


def _with_dependencies(package: str) -> set[str]:
    wanted = [Requirement(line) for line in requires(package) or []]
    names = [
        canonicalize_name(r.name)
        for r in wanted
        if not r.marker or r.marker.evaluate({"extra": ""})
    ]
    return {package}.union(*map(_with_dependencies, names))


def _compile(output: str, *options: str) -> None:
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--group", "dev"]
    command += ["--universal", "--generate-hashes", "--python-version", "3.11", "--quiet"]
    command += ["--fork-strategy", "fewest", "--no-annotate", "--output-file", output]
    command += ["--custom-compile-command", "./run python -m tools.lock", *options]
    subprocess.run(command, cwd=ROOT, check=True)


if __name__ == "__main__":
    _compile("requirements.lock", *sys.argv[1:])
    _compile(
        "requirements-slurm.lock", "--extra", "slurm", "-c", "requirements.lock", *sys.argv[1:]
    )
    for environment in ENVIRONMENTS:
        (ROOT / f"envs/{environment}.yaml").write_text(environment_file(environment))
