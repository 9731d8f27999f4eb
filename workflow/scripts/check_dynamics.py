"""The claims about relaxation and lags."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.claims.report import write_claims
from nested_resetting.claims.suites import dynamics_claims
from nested_resetting.claims.verdict import judge
from nested_resetting.measurement.ensembles import Relaxation
from nested_resetting.orchestration.job import logged
from nested_resetting.storage.records import load, load_as

snakemake: Any

with logged(snakemake.log[0]):
    relaxed = load_as(Relaxation, snakemake.input.relaxation)
    write_claims(judge(dynamics_claims(relaxed, load(snakemake.input.run))), snakemake.output)
