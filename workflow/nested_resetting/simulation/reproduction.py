"""Make a simulation file again from its own attributes."""

from nested_resetting.machine import usable_cores
from nested_resetting.measurement.ensembles import Lineages
from nested_resetting.measurement.outlook import Outlook, OutlookPlan
from nested_resetting.measurement.plan import Plan
from nested_resetting.measurement.pooling import pool, pool_records
from nested_resetting.measurement.run import Run
from nested_resetting.simulation.lineages import trace_lineages
from nested_resetting.simulation.outlook import explore
from nested_resetting.simulation.relaxation import relax
from nested_resetting.simulation.steady_state import carry_out
from nested_resetting.storage.atomic import PathName
from nested_resetting.storage.records import Record, load_record, save


def reproduce(path: PathName, copy: PathName) -> None:
    """Simulate anew what the file at `path` holds, and write the result to `copy`.

    With the same versions on the same machine, the two files have the same bytes.
    """
    save(copy, _again(load_record(path)))


def one_seed(plan: Plan | OutlookPlan, seed: int) -> Run | Outlook:
    return carry_out(plan, seed) if isinstance(plan, Plan) else explore(plan, seed)


def _again(record: Record) -> Record:
    if isinstance(record, Run):
        cores = usable_cores()
        return pool(carry_out(record.plan, seed, record.grid, cores=cores) for seed in record.seeds)
    if isinstance(record, Outlook):
        return pool_records(explore(record.plan, seed) for seed in record.seeds)
    given = record.chain, record.trials, record.seed, record.generator
    if isinstance(record, Lineages):
        return trace_lineages(*given, record.shift_trials)
    return relax(*given)
