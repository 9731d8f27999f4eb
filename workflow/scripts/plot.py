"""Any one figure, from its tables."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.orchestration.caches import load_fonts
from nested_resetting.orchestration.job import logged
from nested_resetting.storage.tables import read_table

snakemake: Any

with logged(snakemake.log[0]):
    load_fonts()
    from nested_resetting.figures.publishing import publish

    tables = {name: read_table(path) for name, path in snakemake.input.items()}
    given = snakemake.params
    publish(given.module, tables, snakemake.output, given.parameters, given.dpi)
