"""The Python that runs Snakemake. It must have the plugin of the chosen executor."""

import hashlib
import os
import shlex
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from nested_resetting.errors import InputError
from nested_resetting.machine import cache_folder
from nested_resetting.pipeline.places import ROOT

_BUILT_IN = (None, "local", "dryrun", "touch")


def python_for(executor: str | None) -> str:
    """The path of a Python in which Snakemake has this executor."""
    if executor in _BUILT_IN:
        return sys.executable
    plugin = f"snakemake-executor-plugin-{executor}"
    module = plugin.replace("-", "_")
    if not module.isidentifier() or find_spec(module):  # a profile's template is left to Snakemake
        return _plainly_named(sys.executable, sys.prefix)
    if executor == "slurm" and Path(sys.prefix) == ROOT / ".venv":
        # The plugin slows every start of Snakemake, so a clone has an environment just for it.
        set_up = [str(ROOT / "tools/set_up.py"), ".venv-slurm", "requirements-slurm.lock"]
        if status := subprocess.run([sys.executable, "-I", *set_up], check=False).returncode:
            sys.exit(status)
        return _plainly_named(str(ROOT / ".venv-slurm/bin/python"), str(ROOT / ".venv-slurm"))
    raise InputError(
        f"Snakemake has no executor {executor!r} here. If the name is right, install its plugin: "
        f"{shlex.quote(sys.executable)} -m pip install {plugin}"
    )


def _plainly_named(python: str, environment: str) -> str:
    """A path to this Python that needs no quotes in a shell.

    Executors do not quote Python's path, so a path with a space is reached through a link.
    """
    if shlex.quote(python) == python:
        return python
    name = hashlib.sha256(os.fsencode(environment)).hexdigest()[:16]
    link = cache_folder() / f"python-{name}"
    link.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        link.symlink_to(environment)
    return str(link / os.path.relpath(python, environment))
