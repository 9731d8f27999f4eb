"""From the user's files, or from a model, to a JSON file that later jobs read."""

import json

from nested_resetting.jobs.inputs import Inputs
from nested_resetting.jobs.job import Job, Label
from nested_resetting.storage.atomic import write_text


def run(job: Job) -> Label:
    data = job.call(**job.task.user_files, **Inputs().opened(job.inputs))
    write_text(job.outputs[0], json.dumps(data))
    return {}
