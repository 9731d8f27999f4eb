"""Lineages, walkers and a finely sampled realisation."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.model import chain_from
from nested_resetting.orchestration.caches import load_kernel
from nested_resetting.orchestration.job import logged

snakemake: Any

with logged(snakemake.log[0]):
    load_kernel()
    from nested_resetting.simulation.lineages import trace_lineages
    from nested_resetting.storage.records import save

    given = snakemake.params
    save(
        snakemake.output.lineages, trace_lineages(chain_from(given.chain), given.trials, given.seed)
    )
