"""A network's claims."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.claims.report import write_claims
from nested_resetting.claims.suites import network_claims
from nested_resetting.claims.verdict import judge
from nested_resetting.orchestration.job import logged
from nested_resetting.storage.records import load

snakemake: Any

with logged(snakemake.log[0]):
    write_claims(judge(network_claims(load(snakemake.input.run))), snakemake.output)
