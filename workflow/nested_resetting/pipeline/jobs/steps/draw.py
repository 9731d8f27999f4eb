"""Draw a figure from tables. The figure carries the parameters of those tables."""

import os

from nested_resetting.machine import cache_folder
from nested_resetting.pipeline.jobs.job import Job, Label, merged
from nested_resetting.pipeline.records.watch import note
from nested_resetting.storage.tables import read_tables
from nested_resetting.version import versions


def run(job: Job) -> Label:
    os.environ["MPLCONFIGDIR"] = str(cache_folder() / "matplotlib")
    from nested_resetting.drawing import publishing  # once Matplotlib has its folder

    note(publishing.STYLE_SHEET)
    tables = job.inputs["tables"]
    label = merged(map(job.records.label, tables))
    label.pop("versions", None)
    os.environ["SOURCE_DATE_EPOCH"] = "0"  # an EPS file must have a date, and Matplotlib takes this
    options = job.call.built_arguments()
    publishing.publish(
        job.call.load(), read_tables(tables), job.outputs_by_suffix, label, **options
    )
    return {"versions": versions("matplotlib")}
