"""Simulated beside exact values."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.analysis.comparison import compare
from nested_resetting.orchestration.job import logged
from nested_resetting.storage.records import load
from nested_resetting.storage.tables import write_tables

snakemake: Any

with logged(snakemake.log[0]):
    write_tables(snakemake.output, compare(map(load, snakemake.input.runs)))
