"""Write both locks from pyproject.toml, and envs/*.yaml from the first.

./run python -m tools.lock [--upgrade]
"""

import re
import subprocess
import sys
from pathlib import Path

from nested_resetting.pipeline.bundling.requirements import with_dependencies

ROOT = Path(__file__).resolve().parents[1]
_EVERYWHERE = ("numpy", "sciform", "lazy-loader", "platformdirs")
_TO_READ = ("charset-normalizer", "xopen")  # a simulation may read a network
_TO_SIMULATE = (*_EVERYWHERE, *_TO_READ, "numba", "h5py", "randompack", "scipy", "proclimits")
ENVIRONMENTS = {
    "simulate": _TO_SIMULATE,
    "analyse": (*_TO_SIMULATE, "networkx"),  # a study's tables may import from its simulations
    "plot": (*_EVERYWHERE, "matplotlib"),
    "summarise": (*_EVERYWHERE, "charset-normalizer", "docutils", "pyyaml", "typst"),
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
    needed = with_dependencies(ENVIRONMENTS[name])
    lines = (f"      - {pin}\n" for pin in sorted(pins()) if pin.partition("==")[0] in needed)
    return _HEAD + "".join(lines)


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
