"""One plan and one seed."""

from typing import Any

import find_library  # noqa: F401

from nested_resetting.measurement.plan import plan_from
from nested_resetting.orchestration.caches import load_kernel
from nested_resetting.orchestration.job import logged

snakemake: Any

with logged(snakemake.log[0]):
    load_kernel()
    from nested_resetting.simulation.steady_state import carry_out
    from nested_resetting.storage.records import save

    plan, seed = plan_from(snakemake.params.plan), int(snakemake.wildcards.seed)
    save(snakemake.output.run, carry_out(plan, seed))
