"""Make tables from models and simulation files. Each table is named after its output file."""

from nested_resetting.pipeline.jobs.inputs import Inputs
from nested_resetting.pipeline.jobs.job import Job, Label, merged
from nested_resetting.pipeline.jobs.labels import label_of
from nested_resetting.storage.tables import write_table


def run(job: Job) -> Label:
    inputs = Inputs(job.call, job.inputs)
    for path, content in job.contents_by_output(job.call(**inputs.opened())).items():
        write_table(path, content)
    # A label holds plain data, and does not say where the project lies.
    arguments = job.call.built_arguments(path_of=str)
    labels = [label_of(job.call.study, name, value) for name, value in arguments.items()]
    return merged([*labels, *inputs.labels.values()])
