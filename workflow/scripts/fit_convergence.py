"""The mean squared error against the simulation length."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.analysis.convergence import fit_convergence
from nested_resetting.measurement.plan import plan_from
from nested_resetting.model import chain_from
from nested_resetting.orchestration.job import logged
from nested_resetting.orchestration.seeds import read_seeds
from nested_resetting.storage.tables import write_tables

snakemake: Any

with logged(snakemake.log[0]):
    plan = snakemake.params.plan
    runs = read_seeds(snakemake.input.runs, plan_from(plan), snakemake.params.seeds)
    write_tables(snakemake.output, fit_convergence(chain_from(plan["model"]), runs))
