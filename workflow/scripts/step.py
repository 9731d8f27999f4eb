"""Any job: the rule's parameters name its step and its task."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.orchestration.job import carry_out

snakemake: Any

carry_out(snakemake)
