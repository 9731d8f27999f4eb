"""The decay of the exact correlations, and its fits."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.analysis.correlation_length import tabulate
from nested_resetting.model import chain_from
from nested_resetting.orchestration.job import logged
from nested_resetting.storage.tables import write_tables

snakemake: Any

with logged(snakemake.log[0]):
    given = snakemake.params
    write_tables(snakemake.output, tabulate(chain_from(given.chain), given.particles, given.window))
