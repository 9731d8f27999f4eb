"""From tables to a figure, which is labelled as they are."""

import os
from pathlib import Path

from nested_resetting.orchestration.environment import writable_cache
from nested_resetting.orchestration.labels import Label, merged
from nested_resetting.orchestration.stamps import read_stamp
from nested_resetting.orchestration.tasks import Job, arguments_of, function_of
from nested_resetting.storage.tables import read_tables


def run(job: Job) -> Label:
    os.environ["MPLCONFIGDIR"] = str(writable_cache() / "nested-resetting/matplotlib")
    from matplotlib import artist  # once it has its folder

    # Writing its own docstrings is most of its time to load.
    artist.kwdoc = lambda artist: ""
    artist.Artist._update_set_signature_and_docstring = lambda: None  # type: ignore[attr-defined]
    from nested_resetting.figures.publishing import publish

    label = merged(read_stamp(path).get("label", {}) for path in job.inputs)
    paths = {Path(path).suffix[1:]: path for path in job.outputs}
    publish(function_of(job.task), read_tables(job.inputs), paths, label, **arguments_of(job.task))
    return label
