"""The stretches of a realisation that the figures of the mapping show."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.analysis.mapping import tabulate
from nested_resetting.measurement.ensembles import Lineages
from nested_resetting.orchestration.job import logged
from nested_resetting.storage.records import load_as
from nested_resetting.storage.tables import write_tables

snakemake: Any

with logged(snakemake.log[0]):
    traced = load_as(Lineages, snakemake.input.lineages)
    write_tables(snakemake.output, tabulate(traced.realisation, traced.chain.reset_rate))
