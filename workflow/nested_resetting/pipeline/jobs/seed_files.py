"""Write the file of one seed, and pool the files of several. A job may do either many times."""

import logging
import sys
import warnings
from dataclasses import replace
from typing import Any

from nested_resetting.calls import Call
from nested_resetting.measurement.plan import Plan
from nested_resetting.measurement.pooling import pool, pool_observations
from nested_resetting.provenance import code_record, used_by
from nested_resetting.storage import hdf5
from nested_resetting.storage.records import load, save


def save_seed(path: str, plan: Plan | Call, found: Any) -> None:
    """Write what one seed has simulated, with the digests of the code and the data that it used."""
    save(path, replace(found, versions=found.versions | code_record(plan, used_by(plan))))


def save_pooled(path: str, plan: Plan | Call, seed_files: list[str]) -> None:
    """Pool the files. Doubts about the seeds' independence go to the terminal and to the log."""
    records = map(load, seed_files)
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as doubts:
        pooled = pool_observations(records) if isinstance(plan, Call) else pool(records)
    for doubt in doubts:
        logging.getLogger("nested_resetting").warning("Warning: %s", doubt.message)
        print(f"Warning: in {path}, from {doubt.message}", file=sys.stderr)
    save(path, pooled)


def label_of_file(path: str) -> dict[str, Any]:
    """The versions that made a simulation file, as a job's label."""
    versions = hdf5.versions_in(path)
    return {"versions": {name: text for name, text in versions.items() if isinstance(text, str)}}
