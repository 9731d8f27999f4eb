"""From models and simulation files to tables. Each output is the table of its file's name."""

from pathlib import Path

from nested_resetting.jobs.inputs import Inputs
from nested_resetting.jobs.job import Job, Label, merged
from nested_resetting.jobs.labels import label_of
from nested_resetting.storage.tables import write_table


def run(job: Job) -> Label:
    inputs = Inputs()
    tables = job.call(**inputs.opened(job.inputs))
    for path in job.outputs:
        write_table(path, tables[Path(path).stem])
    given = [label_of(*argument) for argument in job.call.built_arguments().items()]
    return merged([*given, *inputs.labels])
