"""The tables of relaxation and lags."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.analysis.dynamics import tabulate
from nested_resetting.measurement.ensembles import Relaxation
from nested_resetting.orchestration.job import logged
from nested_resetting.storage.records import load, load_as
from nested_resetting.storage.tables import write_tables

snakemake: Any

with logged(snakemake.log[0]):
    relaxed = load_as(Relaxation, snakemake.input.relaxation)
    write_tables(snakemake.output, tabulate(relaxed, load(snakemake.input.run)))
