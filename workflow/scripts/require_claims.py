"""Fail if a claim does. The verdicts are another job's output, so they stay."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.orchestration.job import logged
from nested_resetting.orchestration.messages import require_no_failure
from nested_resetting.storage.atomic import write_text

snakemake: Any

with logged(snakemake.log[0]):
    require_no_failure(snakemake.input.claims)
    write_text(snakemake.output[0], "No claim fails.\n")
