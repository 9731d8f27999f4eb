"""The paper's claims."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.claims.report import write_claims
from nested_resetting.claims.suites import exact_claims, simulated_claims
from nested_resetting.claims.verdict import judge
from nested_resetting.measurement.ensembles import Lineages
from nested_resetting.model import chain_from
from nested_resetting.orchestration.job import logged
from nested_resetting.storage.records import load, load_as
from nested_resetting.storage.tables import read_table

snakemake: Any

with logged(snakemake.log[0]):
    files, chain = snakemake.input, chain_from(snakemake.params.chain)
    runs, traced = [load(path) for path in files.runs], load_as(Lineages, files.lineages)
    fits = {name: read_table(files[name]) for name in ("convergence", "convergence_fit")}
    claims = exact_claims(chain, read_table(files.correlation_lengths))
    write_claims(judge(claims + simulated_claims(chain, runs, traced, fits)), snakemake.output)
