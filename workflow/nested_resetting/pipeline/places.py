"""Where the workflow's own files are."""

from pathlib import Path

from nested_resetting.fingerprint import PACKAGE

# A wheel carries the workflow inside the package; a checkout has it around the package.
ROOT = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
STUDIES = PACKAGE / "studies"
TEMPLATE = ROOT / "workflow/template"  # of a new study
STANDARD_RULES = ROOT / "workflow/rules/standard/rules.smk"
JOB_SCRIPT = ROOT / "workflow/scripts/job.py"
STATE = Path(".snakemake/nested-resetting")  # in the working folder; no result depends on it
