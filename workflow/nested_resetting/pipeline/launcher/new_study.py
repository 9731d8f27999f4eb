"""Start a study of the user's own as a copy of the template, or start its own rule file."""

import os
import shlex
from pathlib import Path

from nested_resetting.errors import InputError, suggestion
from nested_resetting.pipeline.catalogue import (
    RULE_FILE,
    require_free,
    require_free_for_the_standard_rules,
    studies_of,
)
from nested_resetting.pipeline.places import TEMPLATE
from nested_resetting.pipeline.planning.study_parts import parts_of
from nested_resetting.storage.atomic import write_text

_PLACEHOLDER = "my_study"  # in the template's text and in the names of its files
_RULES = Path(__file__).with_name("rules.smk.jinja")
_IGNORED = """\
# The workflow makes these again from the studies and their settings.
/results/
/figures/
/logs/
.snakemake/
__pycache__/
"""


def write_study(name: str, project: Path) -> None:
    require_free(name)
    require_free_for_the_standard_rules(name)
    folder = project / "studies" / name
    try:
        folder.mkdir(parents=True)
    except FileExistsError:
        raise InputError(f"{folder} is already there, and is left as it is") from None
    for source in sorted(TEMPLATE.rglob("*.*")):
        if "__pycache__" not in source.parts:
            path = os.path.relpath(source, TEMPLATE).replace(_PLACEHOLDER, name)
            write_text(folder / path, source.read_text("utf-8").replace(_PLACEHOLDER, name))
    if not os.path.lexists(project / ".gitignore"):
        write_text(project / ".gitignore", _IGNORED)
    command = shlex.quote(os.environ.get("NESTED_RESETTING_COMMAND", "nested-resetting"))
    print(
        f"Wrote {folder}. Begin with its settings.yaml and simulations.py.\n"
        f"To make its tables, claims, figure and summary, run: {command} {name}"
    )


def write_rules(name: str, project: Path) -> None:
    """Give a study the standard rules as a file of its own, which the user can then change."""
    from jinja2 import Template  # only here, since it is slow to load

    folder = project / "studies"
    studies = {s.name: s for s in studies_of(project).values() if s.folder.parent == folder}
    if name not in studies:
        raise InputError(f"there is no study {name!r} in {folder}{suggestion(name, studies)}")
    if studies[name].rule_file:
        raise InputError(f"{studies[name].rule_file} is already there, and is left as it is")
    rules = Template(_RULES.read_text("utf-8"), trim_blocks=True, keep_trailing_newline=True)
    path = folder / name / RULE_FILE
    write_text(path, rules.render(name=name, parts=parts_of(studies[name])))
    print(f"Wrote {path}. From now on it decides the study's steps, tables and figures.")
