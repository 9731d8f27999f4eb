"""Start a study of the user's own, as a copy of the template."""

import os
from pathlib import Path

from nested_resetting.errors import InputError
from nested_resetting.pipeline.catalogue import require_free_for_a_new_study
from nested_resetting.pipeline.places import TEMPLATE
from nested_resetting.storage.atomic import write_text

_PLACEHOLDER = "my_study"  # in the template's text and in the names of its files


def write_study(name: str, project: Path) -> None:
    require_free_for_a_new_study(name)
    folder = project / "studies" / name
    try:
        folder.mkdir(parents=True)
    except FileExistsError:
        raise InputError(f"{folder} is already there, and is left as it is") from None
    for source in sorted(TEMPLATE.rglob("*.*")):
        if "__pycache__" not in source.parts:
            path = os.path.relpath(source, TEMPLATE).replace(_PLACEHOLDER, name)
            write_text(folder / path, source.read_text("utf-8").replace(_PLACEHOLDER, name))
    command = "./run" if "NESTED_RESETTING_CALLED_FROM" in os.environ else "nested-resetting"
    print(
        f"Wrote {folder}. Begin with its rules.smk, which names the other files.\n"
        f"To make its tables, claims, figure and summary, run: {command} {name}"
    )
