"""From tables to a figure, which is labelled as they are."""

import os

from nested_resetting.jobs.environment import writable_cache
from nested_resetting.jobs.job import Job, Label, merged
from nested_resetting.provenance import versions
from nested_resetting.storage.tables import read_tables


def run(job: Job) -> Label:
    os.environ["MPLCONFIGDIR"] = str(writable_cache() / "nested-resetting/matplotlib")
    from nested_resetting.drawing.publishing import publish  # once Matplotlib has its folder

    tables = job.inputs["tables"]
    label = merged(job.stamps.stamp(path).get("label", {}) for path in tables)
    publish(
        job.call.load(), read_tables(tables), job.outputs_by_suffix, label, **job.task.arguments
    )
    return {"versions": versions("matplotlib")}
