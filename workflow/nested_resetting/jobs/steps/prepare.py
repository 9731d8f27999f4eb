"""From the user's files, or from a model, to JSON files. Each is the entry of its name."""

import json
from pathlib import Path

from nested_resetting.jobs.inputs import Inputs
from nested_resetting.jobs.job import Job, Label
from nested_resetting.storage.atomic import write_text


def run(job: Job) -> Label:
    contents = job.call(**job.task.user_files, **Inputs().opened(job.inputs))
    for path in job.outputs:
        write_text(path, json.dumps(contents[Path(path).stem]))
    return {}
