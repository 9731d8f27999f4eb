"""Turn the user's files, or a model, into files that later jobs read: JSON, or one array."""

import numpy as np

from nested_resetting.pipeline.jobs.inputs import Inputs
from nested_resetting.pipeline.jobs.job import Job, Label
from nested_resetting.plain_data import to_json
from nested_resetting.storage.atomic import whole_file, write_text


def run(job: Job) -> Label:
    for path, content in job.contents_by_output(
        job.call(**Inputs(job.call, job.inputs).opened())
    ).items():
        if path.endswith(".npy"):
            with whole_file(path) as file:
                np.save(file, content)
        else:
            write_text(path, to_json(content))
    return {}
