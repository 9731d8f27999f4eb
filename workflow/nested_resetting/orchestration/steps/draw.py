"""From tables to a figure, which is labelled as they are."""

import os
from pathlib import Path
from typing import Any

from nested_resetting.orchestration.environment import writable_cache
from nested_resetting.orchestration.labels import Label, merged
from nested_resetting.orchestration.stamps import read_stamp
from nested_resetting.orchestration.tasks import Task, arguments_of, function_of
from nested_resetting.storage.tables import read_tables


def run(task: Task, inputs: Any, outputs: list[str]) -> Label:
    os.environ["MPLCONFIGDIR"] = str(writable_cache() / "nested-resetting/matplotlib")
    from matplotlib import artist  # once it has its folder

    # Writing its own docstrings is most of its time to load.
    artist.kwdoc = lambda artist: ""
    artist.Artist._update_set_signature_and_docstring = lambda: None  # type: ignore[attr-defined]
    from nested_resetting.figures.publishing import publish

    label = merged(read_stamp(path).get("label", {}) for path in inputs)
    paths = {Path(path).suffix[1:]: path for path in outputs}
    publish(function_of(task), read_tables(inputs), paths, label, **arguments_of(task))
    return label
