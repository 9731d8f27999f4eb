"""Make a simulation file again from its own attributes."""

from typing import Any

import numpy as np

from nested_resetting.errors import InputError, shown
from nested_resetting.machine import usable_cores
from nested_resetting.measurement.ensembles import EnsemblePlan
from nested_resetting.measurement.observations import Observations, StudyCall
from nested_resetting.measurement.outlook import Outlook, OutlookPlan
from nested_resetting.measurement.plan import Plan
from nested_resetting.measurement.pooling import pool, pool_observations, pool_records
from nested_resetting.measurement.run import Run
from nested_resetting.provenance import simulator_versions
from nested_resetting.simulation.lineages import trace_lineages
from nested_resetting.simulation.outlook import explore
from nested_resetting.simulation.relaxation import relax
from nested_resetting.simulation.steady_state import carry_out
from nested_resetting.storage.atomic import PathName
from nested_resetting.storage.records import Record, load_record, save

AnyPlan = Plan | OutlookPlan | EnsemblePlan | StudyCall


def reproduce(path: PathName, copy: PathName) -> None:
    """Simulate anew what a file holds, from the parameters and seeds in its attributes.

    With the same versions on the same machine, the two files have the same bytes.

    Args:
        path: A file that `save` or the workflow wrote, in this release or an earlier one.
        copy: Where to write the result.
    """
    save(copy, _again(load_record(path)))


def one_seed(plan: AnyPlan, seed: int) -> Any:
    """Carry out a plan of any kind, on one core."""
    if isinstance(plan, Plan):
        return carry_out(plan, seed)
    if isinstance(plan, OutlookPlan):
        return explore(plan, seed)
    if isinstance(plan, StudyCall):
        return _observe(plan, seed)
    if plan.shift_trials is None:
        return relax(plan.chain, plan.trials, seed, plan.generator)
    return trace_lineages(plan.chain, plan.trials, seed, plan.generator, plan.shift_trials)


def _observe(call: StudyCall, seed: int) -> Observations:
    found = call(seed=seed)
    if not isinstance(found, dict) or not all(map(np.ndim, found.values())):
        raise InputError(f"{call.function} must return a dict of arrays, got {shown(found)}")
    arrays = {name: np.asarray(values) for name, values in found.items()}
    return Observations(call, (seed,), arrays, simulator_versions(call.module))


def _again(record: Record) -> Record:
    if isinstance(record, Run):
        cores = usable_cores()
        return pool(carry_out(record.plan, seed, record.grid, cores=cores) for seed in record.seeds)
    if isinstance(record, Outlook):
        return pool_records(explore(record.plan, seed) for seed in record.seeds)
    if isinstance(record, Observations):
        return pool_observations([_observe(record.plan, seed) for seed in record.seeds])
    return one_seed(EnsemblePlan.of(record), record.seed)
