"""The exact curves."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.analysis.theory import evaluate
from nested_resetting.model import chain_from
from nested_resetting.orchestration.job import logged
from nested_resetting.storage.tables import write_tables

snakemake: Any

with logged(snakemake.log[0]):
    write_tables(
        snakemake.output, evaluate(chain_from(snakemake.params.chain), snakemake.params.lengths)
    )
