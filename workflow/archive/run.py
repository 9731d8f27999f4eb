#!/usr/bin/env python3
"""Make this archive's results again in a new folder, and compare the tables with the archived ones.

The script ends with an error if a table differs. It needs Python and a package index.
"""

import argparse
import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="by default again/, beside this script"
    )
    parser.add_argument("--cores", type=int, help="by default all of them")
    given = parser.parse_args()
    manifest = json.loads((HERE / "bundle.json").read_text("utf-8"))
    folder = (given.folder or HERE / "again").absolute()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        sys.exit(f"Error: {folder} is not empty. Remove it, or name a new folder.")

    python = set_up(manifest["python"])
    for name in manifest["inputs"]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(HERE / name, folder / name)
    cores = ["--cores", str(given.cores)] if given.cores else []
    if not succeeds(
        python, "-m", "nested_resetting", *cores, "--", *manifest["targets"], cwd=folder
    ):
        sys.exit("Error: the results could not be made again.")
    comparison = "nested_resetting.storage.comparison"
    if not succeeds(python, "-m", comparison, folder / "results", HERE / "results"):
        sys.exit("Error: the new tables differ from the archived ones.")


def set_up(made_with: str) -> Path:
    """Install the archive's versions of the packages into .venv, and return the Python there."""
    python, wanted = HERE / ".venv/bin/python", ".".join(made_with.split(".")[:2])
    advice = f"The archive was made with Python {wanted}, so try: python{wanted} run"
    if not platform.python_version().startswith(f"{wanted}."):
        print(f"This is Python {platform.python_version()}. {advice}", file=sys.stderr)
    print("Installing the packages of requirements.txt into .venv.", file=sys.stderr)
    if not succeeds(sys.executable, "-m", "venv", "--clear", HERE / ".venv"):
        sys.exit("Error: Python cannot make an environment; Debian needs python3-venv.")
    pip = ("-m", "pip", "install", "--quiet", "--no-user", "--disable-pip-version-check")
    if not succeeds(python, *pip, "--no-compile", "--requirement", HERE / "requirements.txt"):
        sys.exit(f"Error: the packages could not be installed from the index. {advice}")
    (packages,) = HERE.glob(".venv/lib/*/site-packages")
    (packages / "nested_resetting.pth").write_text(f"{HERE / 'nested-resetting/workflow'}\n")
    return python


def succeeds(*command: object, cwd: Path = HERE) -> bool:
    """Run a command, without the variables that would lead it to other code or settings."""
    foreign = ("PYTHON", "SNAKEMAKE_", "NESTED_RESETTING_")
    plain = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    return not subprocess.run(list(map(str, command)), cwd=cwd, env=plain, check=False).returncode


if __name__ == "__main__":
    main()
