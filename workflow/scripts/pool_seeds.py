"""All seeds of one plan as one file."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.measurement.plan import plan_from
from nested_resetting.measurement.pooling import pool
from nested_resetting.orchestration.job import logged
from nested_resetting.orchestration.seeds import read_seeds
from nested_resetting.storage.records import save

snakemake: Any

with logged(snakemake.log[0]):
    runs = read_seeds(
        snakemake.input.runs, plan_from(snakemake.params.plan), snakemake.params.seeds
    )
    save(snakemake.output.run, pool(runs))
