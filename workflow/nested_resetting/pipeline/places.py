"""Where the workflow's own files are, and which files are the user's."""

import os
import re
import sys
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the workflow inside the package; a checkout has it around the package.
ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
STUDIES = PACKAGE / "studies"
TEMPLATE = ROOT / "workflow/template"  # of a new study
JOB_SCRIPT = ROOT / "workflow/scripts/job.py"
STATE = Path(".snakemake/nested-resetting")  # in the working folder; no result depends on it
# The launcher names a file here with the configuration as it was when the run began, so that jobs
# in a cluster's queue see no later edit. The path also tells one run from another.
SETTINGS_VARIABLE = "NESTED_RESETTING_SETTINGS"

_OURS = (f"{PACKAGE}/", f"{JOB_SCRIPT.parent}/")
_PYTHON = tuple(f"{folder}/" for folder in (sys.prefix, sys.base_prefix) if folder.count("/") > 2)
# Files with these parts in their paths are installed, or are our caches and records.
_NEVER = re.compile(r"/((site|dist)-packages|__pycache__|\.snakemake|\.store|\.tasks)(/|$)")
# These belong to the machine, and may differ between the nodes of a cluster.
_SYSTEM = re.compile(
    r"/(usr/)?(s?bin|lib\w*|share|etc|proc|sys|System|Library)/"
    r"|.*/(lib/python3[^/]*|\.?[Ff]onts|nested-resetting/matplotlib)(/|$)"
)


def is_ours(path: str) -> bool:
    return path.startswith(_OURS)


def is_users(path: str, project: tuple[str, ...] = ()) -> bool:
    """Whether a file is neither ours nor installed. The `project`'s folders may lie anywhere."""
    if is_ours(path) or _NEVER.search(path) or path.startswith(os.path.dirname(os.__file__)):
        return False
    return path.startswith(project) or not (_SYSTEM.match(path) or path.startswith(_PYTHON))
